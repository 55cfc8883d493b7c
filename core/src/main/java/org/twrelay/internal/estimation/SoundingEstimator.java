package org.twrelay.internal.estimation;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.air.LinkReport;
import org.twrelay.internal.air.Waveform;
import org.twrelay.internal.kernel.Kernel;

/**
 * One terminal's channel, from its sounding window.
 *
 * <p>The direction comes from correlating with the pilot, or blindly from the window's strongest whitened eigenvector.
 * The length comes from the energy in that direction, which neither a carrier offset nor a fractional delay changes.
 */
final class SoundingEstimator {
    private static final int POWER_ITERATIONS = 12;
    /** How far over the chance level a sounding has to be. */
    private static final double CHANCE_MARGIN = 1.5;
    /** The share of the energy that has to match the pilot, so that some other signal is not taken for a terminal. */
    private static final double LEAST_MATCH = 0.2;

    /** The channel times the terminal's amplitude. */
    final double[] channel;

    double explainedShare;
    /** The beacon's SNR as the terminal reported it, or NaN. */
    double reportedSnrDb = Double.NaN;

    private final Kernel kernel;
    private final NoiseEstimator noise;
    private final int antennas;
    private final int start;
    private final int length;
    private final int timingWindow;
    private final boolean pilot;
    private final boolean report;
    private final double leastSnr;
    private final SampleBlock reference;
    private final SampleBlock correlation;
    private final Covariance window;
    private final double[] combiner;
    private final double[] product;
    private final float[] beam = new float[2 * Waveform.burstSamples(LinkReport.SYMBOLS)];
    private final float[] reportSymbols = new float[2 * LinkReport.SYMBOLS];

    SoundingEstimator(Kernel kernel, int antennas, Frame frame, int terminal, NoiseEstimator noise, double leastSnr) {
        this.kernel = kernel;
        this.antennas = antennas;
        this.noise = noise;
        this.leastSnr = leastSnr;
        start = frame.soundingWindow(terminal).start();
        length = frame.soundingWindow(terminal).length();
        timingWindow = frame.timingWindow();
        pilot = frame.sounding() == Frame.Sounding.PILOT;
        report = frame.hasBeacon();
        reference = Waveform.reference(Waveform.pilotSymbols(terminal));
        correlation = new SampleBlock(antennas, 2 * timingWindow + 1, SampleFormat.CF32);
        window = new Covariance(kernel, antennas);
        channel = new double[2 * antennas];
        combiner = new double[2 * antennas];
        product = new double[2 * antennas];
    }

    /** Returns whether the terminal was heard. */
    boolean estimate(SampleBlock head) {
        int burstStart = pilot ? findPilot(head) : loudestStart(head);
        window.measure(head, pilot ? start : burstStart, length);
        if (!pilot) {
            findStrongestDirection();
        }
        whitenChannel();
        double gain = ComplexVectors.innerRe(channel, combiner);
        double overNoise = quadraticForm(window.matrix, combiner) / gain;
        int burstSamples = pilot ? Waveform.SAMPLES_PER_SYMBOL * Waveform.soundingSymbols(report) : length;
        double snr = (overNoise - 1) * length / burstSamples;
        double pilotEnergy = Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS;
        boolean matches = !pilot || gain > LEAST_MATCH * snr * pilotEnergy * pilotEnergy;
        if (!(matches && snr >= leastSnr && overNoise > CHANCE_MARGIN * noise.chanceLevel(length))) {
            return false;
        }
        ComplexVectors.scale(channel, Math.sqrt(snr / gain));
        double along = quadraticForm(window.matrix, channel) - quadraticForm(noise.covariance, channel);
        double all = Covariance.trace(window.matrix) - Covariance.trace(noise.covariance);
        explainedShare = Math.max(0, Math.min(1, along / ComplexVectors.energy(channel) / all));
        if (report) {
            readReport(head, burstStart + Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS, gain);
        }
        return true;
    }

    /** Leaves the correlation at the best lag in {@link #channel}, and returns where the pilot starts. */
    private int findPilot(SampleBlock head) {
        int lags = 2 * timingWindow + 1;
        kernel.correlate(head, start, reference, 0, 0, reference.length(), lags, correlation);
        int best = 0;
        double highest = 0;
        for (int lag = 0; lag < lags; lag++) {
            double match = 0;
            for (int m = 0; m < antennas; m++) {
                match += Samples.power(correlation, m, lag) / noise.covariance.getReal(m, m);
            }
            if (match > highest) {
                highest = match;
                best = lag;
            }
        }
        for (int m = 0; m < antennas; m++) {
            channel[2 * m] = correlation.re(m, best);
            channel[2 * m + 1] = correlation.im(m, best);
        }
        return start + best;
    }

    /** Slides the window to where it holds the most energy. */
    private int loudestStart(SampleBlock head) {
        int first = Math.max(0, start - timingWindow);
        int last = Math.min(head.length() - length, start + timingWindow);
        int best = first;
        double gained = 0;
        double most = 0;
        for (int at = first; at < last; at++) {
            gained += Samples.power(head, at + length) - Samples.power(head, at);
            if (gained > most) {
                most = gained;
                best = at + 1;
            }
        }
        return best;
    }

    /** Power iteration on R·N⁻¹, from the column of the antenna with the best SNR. */
    private void findStrongestDirection() {
        int best = 0;
        for (int m = 1; m < antennas; m++) {
            if (window.matrix.getReal(m, m) * noise.covariance.getReal(best, best)
                    > window.matrix.getReal(best, best) * noise.covariance.getReal(m, m)) {
                best = m;
            }
        }
        for (int m = 0; m < antennas; m++) {
            channel[2 * m] = window.matrix.getReal(m, best);
            channel[2 * m + 1] = window.matrix.getImag(m, best);
        }
        for (int k = 0; k < POWER_ITERATIONS; k++) {
            whitenChannel();
            Covariance.multiply(window.matrix, combiner, channel);
            ComplexVectors.scale(channel, 1 / Math.sqrt(ComplexVectors.energy(channel)));
        }
    }

    private void whitenChannel() {
        System.arraycopy(channel, 0, combiner, 0, channel.length);
        noise.solve(combiner);
    }

    private double quadraticForm(ZMatrixRMaj matrix, double[] x) {
        Covariance.multiply(matrix, x, product);
        return ComplexVectors.innerRe(x, product);
    }

    /** The combiner has the pilot's phase, so its output needs only the matched filter. */
    private void readReport(SampleBlock head, int reportStart, double gain) {
        for (int n = 0; n < beam.length / 2; n++) {
            double re = 0;
            double im = 0;
            for (int m = 0; m < antennas; m++) {
                double yRe = head.re(m, reportStart + n);
                double yIm = head.im(m, reportStart + n);
                re += combiner[2 * m] * yRe + combiner[2 * m + 1] * yIm;
                im += combiner[2 * m] * yIm - combiner[2 * m + 1] * yRe;
            }
            beam[2 * n] = (float) (re / gain);
            beam[2 * n + 1] = (float) (im / gain);
        }
        for (int j = 0; j < reportSymbols.length; j++) {
            reportSymbols[j] = Waveform.matched(beam, Waveform.SAMPLES_PER_SYMBOL * (j / 2), j % 2);
        }
        reportedSnrDb = LinkReport.decode(reportSymbols);
    }
}
