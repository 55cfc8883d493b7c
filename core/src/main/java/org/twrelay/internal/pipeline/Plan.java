package org.twrelay.internal.pipeline;

import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.twrelay.Calibration;
import org.twrelay.Frame;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.waveform.Waveform;
import org.twrelay.solver.Method;
import org.twrelay.solver.PowerLimit;

/** A relay's options, checked and resolved against its radio. Powers and ratios are linear. */
public record Plan(
        RadioInfo radio,
        Frame frame,
        long frameOrigin,
        int blockSamples,
        Kernel kernel,
        List<Link> links,
        Input input,
        Solving solving,
        Output output,
        Calibrating calibrating,
        Threads threads) {
    /** One terminal. A noise of NaN means the relay's own. */
    public record Link(double target, double power, double noise) {}

    /** What is done to received samples. */
    public record Input(boolean whiten, boolean deskew, boolean removeDc, double leastSnr) {
        boolean isFiltered() {
            return deskew || removeDc;
        }
    }

    /** How A is chosen. */
    public record Solving(Method method, int steps, double margin) {}

    /** What may be sent. On the air, samples saturate and excess power cuts a frame off. */
    public record Output(PowerLimit limit, boolean onAir, double beaconPower) {}

    /** When the relay calibrates, and what it starts from. */
    public record Calibrating(
            boolean enabled,
            long intervalFrames,
            double pilotPower,
            @Nullable Calibration initial) {}

    /** Where the stages run. */
    public record Threads(boolean dedicated, RelayOptions.Waiting waiting, IntConsumer setup) {}

    /** The samples at the start of a slot that the estimates are made from, with room for searches and the filter. */
    public int headSamples() {
        if (frame.sounding() == Frame.Sounding.NONE) {
            return 0;
        }
        int slide = frame.sounding() == Frame.Sounding.BLIND ? frame.timingWindow() : 0;
        return Math.min(frame.slotSamples(), frame.soundingWindow(1).end() + slide + SkewFilter.REACH);
    }

    /** The first block of a slot holds the whole head, so that A is known before any of the slot is sent. */
    public int firstBlockSamples() {
        return Math.max(blockSamples, headSamples());
    }

    /** Room for any block, after the skew filters of both directions have lengthened it. */
    int capacitySamples() {
        return firstBlockSamples() + 2 * SkewFilter.REACH;
    }

    /** The format in the ring: the radio's own, unless the samples are filtered. */
    SampleFormat ringFormat() {
        return input.isFiltered() ? SampleFormat.CF32 : radio.format();
    }

    /** Our terminals measure SINR after a matched filter, which leaves out the noise beyond their band. */
    double matchedFilterGain() {
        return frame.sounding() == Frame.Sounding.PILOT ? Waveform.SAMPLES_PER_SYMBOL : 1;
    }
}
