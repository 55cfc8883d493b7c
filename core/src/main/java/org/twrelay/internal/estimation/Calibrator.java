package org.twrelay.internal.estimation;

import java.util.Optional;
import java.util.stream.IntStream;
import org.twrelay.Calibration;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.waveform.Waveform;

/**
 * Decides when the relay calibrates, and measures the pilots that its antennas then send each other.
 *
 * <p>Slot 2 of a calibration frame is cut into segments, and in each one antenna sends a burst of its own while the
 * rest listen. A round takes as many frames as it needs to give every antenna a segment.
 */
final class Calibrator {
    private static final int SEGMENT_SAMPLES = Waveform.CALIBRATION_SEGMENT_SAMPLES;

    private static final int EARLY_LAGS = 16;
    private static final int LATE_LAGS = 144;
    private static final int LAGS = EARLY_LAGS + LATE_LAGS + 1;
    /** 25 dB after correlation; a weaker pilot would add more error than it removes. */
    private static final double LEAST_SNR = 316;

    private final Kernel kernel;
    private final int antennas;
    private final int segmentsPerFrame;
    private final long intervalFrames;
    private final SampleBlock reference = Samples.blockOf(1, Waveform.reference(Waveform.calibrationSymbols()));
    private final SampleBlock correlation;
    private final CorrelationPeak peak = new CorrelationPeak();
    private final ReciprocityFit fit;
    private long framesUntilDue;
    private int nextAntenna;

    Calibrator(Plan plan) {
        kernel = plan.kernel();
        antennas = plan.antennas();
        segmentsPerFrame = plan.calibrates() ? Math.min(antennas, plan.frame().slotSamples() / SEGMENT_SAMPLES) : 0;
        long interval = plan.get(RelayOptions.CALIBRATION_INTERVAL_FRAMES);
        intervalFrames = plan.calibrates() && interval > 0 ? interval : Long.MAX_VALUE;
        Calibration initial = plan.options().find(RelayOptions.CALIBRATION).orElse(null);
        correlation = new SampleBlock(antennas, LAGS, SampleFormat.CF32);
        fit = new ReciprocityFit(antennas, initial);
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
            counters.increment(fit.solve() ? Counter.CALIBRATIONS : Counter.CALIBRATIONS_FAILED);
            // Until there is a calibration the relay cannot aim, so it keeps trying.
            framesUntilDue = fit.isKnown() ? intervalFrames : 0;
        }
    }

    void toDownlink(double[] uplink, double[] downlink) {
        fit.toDownlink(uplink, downlink);
    }

    void copyGains(double[] to) {
        fit.toDownlink(IntStream.range(0, to.length).mapToDouble(j -> 1 - j % 2).toArray(), to);
    }

    /** How much later an antenna transmits than it receives. */
    double delaySamples(int antenna) {
        return fit.delaySamples(antenna);
    }

    /** Allocates; call it when the stages have stopped. */
    Optional<Calibration> result() {
        return fit.isKnown() ? Optional.of(fit.toCalibration()) : Optional.empty();
    }

    private void measure(SampleBlock capture, int pilotStart, int sender) {
        int length = reference.length();
        kernel.correlate(capture, pilotStart - EARLY_LAGS, reference, 0, 0, length, LAGS, correlation);
        double pilotEnergy = Waveform.SAMPLES_PER_SYMBOL * Waveform.CALIBRATION_SYMBOLS;
        for (int listener = 0; listener < antennas; listener++) {
            peak.find(correlation, listener, LAGS);
            int arrival = pilotStart - EARLY_LAGS + (int) Math.round(peak.lag);
            double signal = peak.power() / pilotEnergy;
            double all = Samples.variance(capture, listener, arrival, length);
            double snr = signal / Math.max(all - signal / length, 1e-4 * all);
            fit.setPilot(sender, listener, peak, listener != sender && snr > LEAST_SNR ? snr : 0);
        }
    }
}
