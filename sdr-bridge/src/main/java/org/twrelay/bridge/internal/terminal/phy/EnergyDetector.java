package org.twrelay.bridge.internal.terminal.phy;

import org.twrelay.Frame;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frame.Waveform;

/**
 * Tells from its power what a downlink slot holds. It listens at the ends of the calibration's segments, where the
 * relay's own pilots never reach, and takes a majority vote of those, which a burst does not sway.
 */
final class EnergyDetector {
    // Thresholds, chosen over five standard deviations above what 128 samples of noise give.
    private static final double FORWARDED_OVER_NOISE = 1.5;
    private static final double ECHO_OVER_REST = 2;

    private static final int SEGMENT_SAMPLES = Waveform.CALIBRATION_SEGMENT_SAMPLES;

    private final Frame frame;
    private final int margin;

    /** For slots that start this many samples into their arrays. */
    EnergyDetector(Frame frame, int margin) {
        this.frame = frame;
        this.margin = margin;
    }

    boolean holdsAPayload(float[] slot, double noisePower) {
        return isMostlyOver(slot, FORWARDED_OVER_NOISE * noisePower);
    }

    /** Whether the soundings are there, and then the slot falls silent. */
    boolean holdsOnlyAnEcho(float[] slot, double noisePower) {
        if (frame.echoEnd() == 0 || frame.echoEnd() + margin >= frame.slotSamples()) {
            return false;
        }
        int echoed = frame.echoEnd() - frame.quiet().length();
        double echoPower = Signals.energy(slot, margin + frame.quiet().length(), echoed) / echoed;
        return !holdsAPayload(slot, noisePower) && !isMostlyOver(slot, echoPower / ECHO_OVER_REST);
    }

    private boolean isMostlyOver(float[] slot, double power) {
        int first = Math.max(PayloadFormat.start(frame), frame.echoEnd() + margin);
        int votes = 0;
        for (int next = SEGMENT_SAMPLES; next < frame.slotSamples() + SEGMENT_SAMPLES; next += SEGMENT_SAMPLES) {
            // No pilot is sent in a last segment that is not whole.
            int end = Math.min(next, frame.slotSamples());
            int count = Math.max(0, Math.min(SEGMENT_SAMPLES / 4, end - first));
            votes += Signals.energy(slot, margin + end - count, count) > power * count ? count : -count;
        }
        return votes > 0;
    }
}
