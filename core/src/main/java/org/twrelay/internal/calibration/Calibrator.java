package org.twrelay.internal.calibration;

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
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/**
 * Decides when the relay calibrates its reciprocity, and measures the pilots that its antennas then send each other.
 * The receive stage owns it.
 *
 * <p>Slot 2 of a calibration frame is cut into segments, and in each one antenna sends a burst of its own while the
 * rest listen. A round takes as many frames as it needs to give every antenna a segment.
 */
public final class Calibrator {
    private static final int SEGMENT_SAMPLES = Waveform.CALIBRATION_SEGMENT_SAMPLES;

    /** Nearly all of the silence before a pilot in its segment. */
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

    /** How often a later calibration is tried at another level before the old one has to do. Each costs a round. */
    private static final int RETRIES = 2;

    private final Kernel kernel;
    private final int antennas;
    private final int segmentsPerFrame;
    private final long intervalFrames;
    private final SampleBlock reference = Samples.blockOf(1, Waveform.reference(Waveform.calibrationSymbols()));
    private final SampleBlock capture;
    private final Meter meter = new Meter(false);
    private final SampleBlock correlation;
    private final float[] row = new float[2 * LAGS];
    private final CorrelationPeak peak = new CorrelationPeak();
    private final ReciprocityFit fit;
    private final Band band;
    private final PilotPowerControl level;
    private final double[] snrs;

    /** Only an array that can take a filter has one. */
    private final @Nullable RippleFit ripple;

    private final double[] ratios;

    private long framesUntilDue;
    private int nextAntenna;
    private boolean clipped;
    private double lagSum;
    private int lags;
    private int failures;
    private double lateSamples = Double.NaN;

    public Calibrator(Plan plan) {
        kernel = plan.kernel();
        antennas = plan.antennas();
        segmentsPerFrame = plan.calibrates() ? Math.min(antennas, plan.frame().slotSamples() / SEGMENT_SAMPLES) : 0;
        long interval = plan.get(RelayOptions.CALIBRATION_INTERVAL_FRAMES);
        intervalFrames = plan.calibrates() && interval > 0 ? interval : Long.MAX_VALUE;
        Calibration initial = plan.options().find(RelayOptions.CALIBRATION).orElse(null);
        capture = new SampleBlock(antennas, segmentsPerFrame * SEGMENT_SAMPLES, SampleFormat.CF32);
        correlation = new SampleBlock(antennas, LAGS, SampleFormat.CF32);
        fit = new ReciprocityFit(antennas, initial);
        band = plan.band();
        level = new PilotPowerControl(plan);
        snrs = new double[antennas];
        boolean wanted = (plan.calibrates() || initial != null) && antennas <= Taps.MOST_ANTENNAS;
        ripple = wanted ? new RippleFit(plan) : null;
        ratios = new double[2 * antennas * band.points()];
        findRatios();
        framesUntilDue = plan.calibrates() && initial == null ? 0 : intervalFrames;
    }

    /** The most samples of slot 2 that {@link #absorb} takes. */
    public int captureSamples() {
        return capture.capacity();
    }

    /** Called once a frame. Returns how many antennas send a pilot in it, from {@link #firstAntenna} on. */
    public int antennasDue() {
        if (framesUntilDue > 0) {
            framesUntilDue--;
            return 0;
        }
        return Math.min(segmentsPerFrame, antennas - nextAntenna);
    }

    /** How late the pilots of a calibration that has just succeeded came, once; and otherwise NaN. */
    public double takeLateSamples() {
        double late = lateSamples;
        lateSamples = Double.NaN;
        return late;
    }

    /** Over that which the options ask for. */
    public double pilotAmplitude() {
        return level.amplitude();
    }

    public int firstAntenna() {
        return nextAntenna;
    }

    /** Takes the start of slot 2. A frame whose slot 2 was lost, or is not finite, is simply sent again. */
    public void absorb(SampleBlock received, Counters counters) {
        if (!Samples.convert(kernel, received, 0, capture, received.length(), meter)) {
            return;
        }
        for (int at = 0; at + SEGMENT_SAMPLES <= capture.length(); at += SEGMENT_SAMPLES) {
            measure(at, nextAntenna++);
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

    /** The downlink over the uplink, at each point of the band in turn: the calibrator's own array, like the next. */
    public double[] ratios() {
        return ratios;
    }

    /** How many samples later each antenna transmits than it receives. */
    public double[] delays() {
        return fit.delays;
    }

    /** Allocates; call it when the stages have stopped. */
    public Optional<Calibration> result() {
        return fit.isKnown() ? Optional.of(fit.toCalibration()) : Optional.empty();
    }

    /** Allocates, likewise. */
    public Optional<Ripple> ripple() {
        return ripple == null ? Optional.empty() : ripple.result();
    }

    /** With one matrix, the delays are left to the skew correction. */
    private void findRatios() {
        if (band.points() == 1) {
            ComplexVectors.copy(fit.gains, ratios);
            return;
        }
        for (int k = 0, at = 0; k < band.points(); k++) {
            double frequency = band.frequency(k);
            for (int m = 0; m < antennas; m++, at += 2) {
                double gain = fit.gain(m) * Math.exp(ripple == null ? 0 : ripple.logarithm(m, 0, frequency));
                double phase = fit.phase(m)
                        - 2 * Math.PI * frequency * fit.delays[m]
                        + (ripple == null ? 0 : ripple.logarithm(m, 1, frequency));
                ratios[at] = gain * Math.cos(phase);
                ratios[at + 1] = gain * Math.sin(phase);
            }
        }
    }

    /** The search is dear, and a relay that is behind sends its pilots too late. It has to fail quickly to catch up. */
    private boolean isAudible(int segmentStart, int sender) {
        for (int listener = 0; listener < antennas; listener++) {
            if (listener != sender && isLouderThanItsEnds(listener, segmentStart)) {
                return true;
            }
        }
        return false;
    }

    private boolean isLouderThanItsEnds(int listener, int segmentStart) {
        double quiet = Math.min(
                Samples.variance(capture, listener, segmentStart, END_SAMPLES),
                Samples.variance(capture, listener, segmentStart + SEGMENT_SAMPLES - END_SAMPLES, END_SAMPLES));
        return Samples.variance(capture, listener, segmentStart, SEGMENT_SAMPLES) > AUDIBLE * quiet;
    }

    private void measure(int segmentStart, int sender) {
        int pilotStart = segmentStart + Waveform.CALIBRATION_START;
        boolean audible = isAudible(segmentStart, sender);
        if (audible) {
            kernel.correlate(capture, pilotStart - EARLY_LAGS, reference, 0, 0, reference.length(), LAGS, correlation);
        }
        double arrivesLate = 0;
        int hearing = 0;
        for (int listener = 0; listener < antennas; listener++) {
            boolean overloaded = listener != sender
                    && Samples.peak(capture, listener, segmentStart, SEGMENT_SAMPLES) > PilotPowerControl.LOUDEST;
            clipped |= overloaded;
            snrs[listener] = audible && listener != sender && !overloaded ? findPilot(listener, pilotStart) : 0;
            fit.setPilot(sender, listener, peak.re(), peak.im(), peak.lag(), snrs[listener]);
            if (snrs[listener] > 0) {
                arrivesLate += (Math.round(peak.lag()) - EARLY_LAGS - arrivesLate) / ++hearing;
                lagSum += peak.lag() - EARLY_LAGS;
                lags++;
            }
        }
        if (ripple != null) {
            ripple.measure(capture, pilotStart, (int) Math.round(arrivesLate), sender, snrs);
        }
    }

    /** Leaves the peak at the pilot. Returns its SNR after correlation, or 0 where it is too weak to count. */
    private double findPilot(int listener, int pilotStart) {
        Samples.read(correlation, listener, 0, row);
        peak.find(row);
        int length = reference.length();
        double signal = peak.power() / (Waveform.SAMPLES_PER_SYMBOL * Waveform.CALIBRATION_SYMBOLS);
        double all =
                Samples.variance(capture, listener, pilotStart - EARLY_LAGS + (int) Math.round(peak.lag()), length);
        double snr = signal / Math.max(all - signal / length, 1e-4 * all);
        return snr > LEAST_SNR ? snr : 0;
    }
}
