package org.twrelay.internal.estimation;

import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.waveform.LinkReport;
import org.twrelay.internal.waveform.Waveform;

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
    /** What the terminal last said. */
    final LinkReport report;

    private final Kernel kernel;
    private final NoiseEstimator noise;
    private final int antennas;
    private final int start;
    private final int length;
    private final int timingWindow;
    private final boolean pilot;
    private final int soundingSymbols;
    private final double leastSnr;
    private final SampleBlock reference;
    private final SampleBlock correlation;
    private final SoundingWindow window;
    private final double[] combiner;

    private final float[] beam;
    private final float[] reportSymbols;

    SoundingEstimator(Kernel kernel, int antennas, Frame frame, int terminal, NoiseEstimator noise, double leastSnr) {
        this.kernel = kernel;
        this.antennas = antennas;
        this.noise = noise;
        this.leastSnr = leastSnr;
        start = frame.soundingWindow(terminal).start();
        length = frame.soundingWindow(terminal).length();
        timingWindow = frame.timingWindow();
        pilot = frame.sounding() == Frame.Sounding.PILOT;
        soundingSymbols = frame.soundingSymbols();
        report = new LinkReport(frame.hasBeacon(), frame.version());
        beam = new float[2 * Waveform.burstSamples(report.symbols())];
        reportSymbols = new float[2 * report.symbols()];
        reference = Samples.blockOf(1, Waveform.reference(Waveform.pilotSymbols(terminal)));
        correlation = new SampleBlock(antennas, 2 * timingWindow + 1, SampleFormat.CF32);
        window = new SoundingWindow(kernel, antennas, length);
        channel = new double[2 * antennas];
        combiner = new double[2 * antennas];
    }

    /** Returns whether the terminal was heard. */
    boolean estimate(SampleBlock head) {
        report.clear();
        int burstStart = pilot ? findPilot(head) : loudestStart(head);
        double totalPower = window.load(head, pilot ? start : burstStart);
        if (!pilot) {
            findStrongestDirection(head, burstStart);
        }
        whitenChannel();
        double gain = ComplexVectors.innerRe(channel, combiner);
        double overNoise = window.powerAlong(combiner) / gain;
        int burstSamples = pilot ? Waveform.SAMPLES_PER_SYMBOL * soundingSymbols : length;
        double snr = (overNoise - 1) * length / burstSamples;
        double pilotEnergy = Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS;
        boolean matches = !pilot || gain > LEAST_MATCH * snr * pilotEnergy * pilotEnergy;
        if (!(matches && snr >= leastSnr && overNoise > CHANCE_MARGIN * noise.chanceLevel(length))) {
            return false;
        }
        if (report.symbols() > 0) {
            readReport(burstStart - start + Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS);
        }
        ComplexVectors.scale(channel, Math.sqrt(snr / gain));
        double along = (window.powerAlong(channel) - noise.powerAlong(channel)) / ComplexVectors.energy(channel);
        explainedShare = Math.max(0, Math.min(1, along / (totalPower - antennas * noise.meanPower())));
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

    /** Power iteration on R·N⁻¹, from the window's loudest sample. */
    private void findStrongestDirection(SampleBlock head, int from) {
        int loudest = from;
        double most = 0;
        for (int n = from; n < from + length; n++) {
            double power = Samples.power(head, n);
            loudest = power > most ? n : loudest;
            most = Math.max(most, power);
        }
        for (int m = 0; m < antennas; m++) {
            channel[2 * m] = head.re(m, loudest);
            channel[2 * m + 1] = head.im(m, loudest);
        }
        for (int k = 0; k < POWER_ITERATIONS; k++) {
            whitenChannel();
            window.multiply(combiner, channel);
        }
    }

    private void whitenChannel() {
        System.arraycopy(channel, 0, combiner, 0, channel.length);
        noise.solve(combiner);
    }

    /** The window's beam is still the combiner's, which has the pilot's phase, so it needs only the matched filter. */
    private void readReport(int reportStart) {
        for (int n = 0; n < beam.length / 2; n++) {
            beam[2 * n] = window.beam.re(0, reportStart + n);
            beam[2 * n + 1] = window.beam.im(0, reportStart + n);
        }
        for (int j = 0; j < reportSymbols.length; j++) {
            reportSymbols[j] = Waveform.matched(beam, Waveform.SAMPLES_PER_SYMBOL * (j / 2), j % 2);
        }
        report.decode(reportSymbols);
    }
}
