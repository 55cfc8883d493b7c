package org.twrelay.internal.estimation;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.twrelay.Calibration;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayOptions;
import org.twrelay.Ripple;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.CorrelationPeak;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/**
 * Decides when the relay calibrates, and measures the pilots that its antennas then send each other.
 *
 * <p>Slot 2 of a calibration frame is cut into segments, and in each one antenna sends a burst of its own while the
 * rest listen. A round takes as many frames as it needs to give every antenna a segment.
 */
final class Calibrator {
    private static final int SEGMENT_SAMPLES = Waveform.CALIBRATION_SEGMENT_SAMPLES;

    private static final int EARLY_LAGS = 56;
    /** The most that keeps a pilot within its segment. Radios are known to take 40 to 165. */
    private static final int LATE_LAGS = 168;

    private static final int LAGS = EARLY_LAGS + LATE_LAGS + 1;
    /** 25 dB after correlation; a weaker pilot would add more error than it removes. */
    private static final double LEAST_SNR = 316;

    /** However late a pilot is, it leaves this much of one end of its segment quiet. */
    private static final int END_SAMPLES = 112;

    /** The weakest pilot that counts raises the power of its segment by a factor of 1.6. */
    private static final double AUDIBLE = 1.3;

    /** How often a later calibration is tried again at once, at another level, before the old one has to do. */
    private static final int RETRIES = 2;

    private final Kernel kernel;
    private final int antennas;
    private final int segmentsPerFrame;
    private final long intervalFrames;
    private final SampleBlock reference = Samples.blockOf(1, Waveform.reference(Waveform.calibrationSymbols()));
    private final SampleBlock correlation;
    private final float[] row = new float[2 * LAGS];
    private final CorrelationPeak peak = new CorrelationPeak();
    private final ReciprocityFit fit;
    private final Band band;
    private final PilotPowerControl level;
    private final double[] snrs;

    /** Only an array that can take a filter has one. */
    private final @Nullable RippleFit ripple;

    /** The downlink over the uplink, at each point of the band in turn. */
    private final double[] ratios;

    private long framesUntilDue;
    private int nextAntenna;
    private boolean clipped;
    private double lagSum;
    private int lags;
    private int failures;
    private double lateSamples = Double.NaN;

    Calibrator(Plan plan) {
        kernel = plan.kernel();
        antennas = plan.antennas();
        segmentsPerFrame = plan.calibrates() ? Math.min(antennas, plan.frame().slotSamples() / SEGMENT_SAMPLES) : 0;
        long interval = plan.get(RelayOptions.CALIBRATION_INTERVAL_FRAMES);
        intervalFrames = plan.calibrates() && interval > 0 ? interval : Long.MAX_VALUE;
        Calibration initial = plan.options().find(RelayOptions.CALIBRATION).orElse(null);
        correlation = new SampleBlock(antennas, LAGS, SampleFormat.CF32);
        fit = new ReciprocityFit(antennas, initial);
        band = plan.band();
        level = new PilotPowerControl(plan);
        snrs = new double[antennas];
        boolean wanted = (plan.calibrates() || initial != null) && antennas <= Taps.MOST_ANTENNAS;
        ripple = wanted
                ? new RippleFit(
                        kernel,
                        antennas,
                        plan.options().find(RelayOptions.RIPPLE).orElse(null))
                : null;
        ratios = new double[2 * antennas * band.points()];
        findRatios();
        framesUntilDue = plan.calibrates() && initial == null ? 0 : intervalFrames;
    }

    /** The most samples of slot 2 that {@link #absorb} takes. */
    int captureSamples() {
        return segmentsPerFrame * SEGMENT_SAMPLES;
    }

    /** Called once a frame. Returns how many antennas send a pilot in it, from {@link #firstAntenna} on. */
    int antennasDue() {
        if (framesUntilDue > 0) {
            framesUntilDue--;
            return 0;
        }
        return Math.min(segmentsPerFrame, antennas - nextAntenna);
    }

    /** How late the pilots of a calibration that has just succeeded came, once; and otherwise NaN. */
    double takeLateSamples() {
        double late = lateSamples;
        lateSamples = Double.NaN;
        return late;
    }

    double pilotAmplitude() {
        return level.amplitude();
    }

    int firstAntenna() {
        return nextAntenna;
    }

    /** Takes the start of slot 2, in floats. A frame whose slot 2 was lost is simply sent again. */
    void absorb(SampleBlock capture, Counters counters) {
        for (int at = 0; at + SEGMENT_SAMPLES <= capture.length(); at += SEGMENT_SAMPLES) {
            measure(capture, at + Waveform.CALIBRATION_START, nextAntenna++);
        }
        if (nextAntenna == antennas) {
            nextAntenna = 0;
            boolean solved = fit.solve();
            counters.add(Counter.CALIBRATIONS_CLIPPED, clipped ? 1 : 0);
            level.after(clipped, solved);
            clipped = false;
            counters.increment(solved ? Counter.CALIBRATIONS : Counter.CALIBRATIONS_FAILED);
            if (solved && ripple != null) {
                ripple.solve(fit);
            }
            lateSamples = solved ? lagSum / lags : Double.NaN;
            lagSum = 0;
            lags = 0;
            findRatios();
            // Until there is a calibration the relay cannot aim, so it keeps trying.
            failures = solved ? 0 : failures + 1;
            framesUntilDue = fit.isKnown() && (solved || failures > RETRIES) ? intervalFrames : 0;
        }
    }

    /** For channels at each point of the band in turn. */
    void toDownlink(double[] uplink, double[] downlink) {
        ComplexVectors.multiply(ratios, uplink, downlink);
    }

    /** The downlink over the uplink for the whole band, apart from the delays. */
    void copyGains(double[] to) {
        fit.copyGains(to);
    }

    /** How much later an antenna transmits than it receives. */
    double delaySamples(int antenna) {
        return fit.delaySamples(antenna);
    }

    /** Allocates; call it when the stages have stopped. */
    Optional<Calibration> result() {
        return fit.isKnown() ? Optional.of(fit.toCalibration()) : Optional.empty();
    }

    /** Allocates, likewise. */
    Optional<Ripple> ripple() {
        return ripple == null ? Optional.empty() : ripple.result();
    }

    /** With one matrix, the delays are left to the skew correction. */
    private void findRatios() {
        if (band.points() == 1) {
            fit.copyGains(ratios);
            return;
        }
        for (int k = 0, at = 0; k < band.points(); k++) {
            double frequency = band.frequency(k);
            for (int m = 0; m < antennas; m++, at += 2) {
                double gain = fit.gain(m) * Math.exp(ripple == null ? 0 : ripple.logarithm(m, 0, frequency));
                double phase = fit.phase(m)
                        - 2 * Math.PI * frequency * fit.delaySamples(m)
                        + (ripple == null ? 0 : ripple.logarithm(m, 1, frequency));
                ratios[at] = gain * Math.cos(phase);
                ratios[at + 1] = gain * Math.sin(phase);
            }
        }
    }

    /** The search is dear, and a relay that is behind sends its pilots too late. It has to fail quickly to catch up. */
    private boolean isAudible(SampleBlock capture, int segmentStart, int sender) {
        for (int listener = 0; listener < antennas; listener++) {
            if (listener != sender && isLouderThanItsEnds(capture, listener, segmentStart)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isLouderThanItsEnds(SampleBlock capture, int listener, int segmentStart) {
        double quiet = Math.min(
                Samples.variance(capture, listener, segmentStart, END_SAMPLES),
                Samples.variance(capture, listener, segmentStart + SEGMENT_SAMPLES - END_SAMPLES, END_SAMPLES));
        return Samples.variance(capture, listener, segmentStart, SEGMENT_SAMPLES) > AUDIBLE * quiet;
    }

    private void measure(SampleBlock capture, int pilotStart, int sender) {
        if (!isAudible(capture, pilotStart - Waveform.CALIBRATION_START, sender)) {
            Arrays.fill(snrs, 0);
            for (int listener = 0; listener < antennas; listener++) {
                clipped |= isOverloaded(capture, pilotStart, sender, listener);
                fit.setPilot(sender, listener, 0, 0, 0, 0);
            }
            if (ripple != null) {
                ripple.measure(capture, pilotStart, 0, sender, snrs);
            }
            return;
        }
        int length = reference.length();
        kernel.correlate(capture, pilotStart - EARLY_LAGS, reference, 0, 0, length, LAGS, correlation);
        double pilotEnergy = Waveform.SAMPLES_PER_SYMBOL * Waveform.CALIBRATION_SYMBOLS;
        double arrivesLate = 0;
        int hearing = 0;
        for (int listener = 0; listener < antennas; listener++) {
            Samples.read(correlation, listener, 0, row);
            peak.find(row);
            int arrival = pilotStart - EARLY_LAGS + (int) Math.round(peak.lag());
            double signal = peak.power() / pilotEnergy;
            double all = Samples.variance(capture, listener, arrival, length);
            double snr = signal / Math.max(all - signal / length, 1e-4 * all);
            boolean overloaded = isOverloaded(capture, pilotStart, sender, listener);
            clipped |= overloaded;
            snrs[listener] = listener != sender && !overloaded && snr > LEAST_SNR ? snr : 0;
            fit.setPilot(sender, listener, peak.re(), peak.im(), peak.lag(), snrs[listener]);
            if (snrs[listener] > 0) {
                arrivesLate += (arrival - pilotStart - arrivesLate) / ++hearing;
                lagSum += peak.lag() - EARLY_LAGS;
                lags++;
            }
        }
        if (ripple != null) {
            ripple.measure(capture, pilotStart, (int) Math.round(arrivesLate), sender, snrs);
        }
    }

    private static boolean isOverloaded(SampleBlock capture, int pilotStart, int sender, int listener) {
        return listener != sender
                && Samples.peak(capture, listener, pilotStart - Waveform.CALIBRATION_START, SEGMENT_SAMPLES)
                        > PilotPowerControl.LOUDEST;
    }
}
