package org.twrelay.internal.pipeline;

import org.twrelay.Frame;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Plan;

/** How a slot is cut into blocks. */
final class Blocks {
    private Blocks() {}

    static int headSamples(Plan plan) {
        Frame frame = plan.frame();
        if (frame.sounding() == Frame.Sounding.NONE) {
            return 0;
        }
        int slide = frame.sounding() == Frame.Sounding.BLIND ? frame.timingWindow() : 0;
        return Math.min(frame.slotSamples(), frame.soundingWindow(1).end() + slide + SkewFilter.REACH);
    }

    static int firstBlockSamples(Plan plan) {
        return Math.max(plan.blockSamples(), headSamples(plan));
    }

    static int capacitySamples(Plan plan) {
        return firstBlockSamples(plan) + 2 * SkewFilter.REACH;
    }

    static SampleFormat ringFormat(Plan plan) {
        return plan.isCorrected() ? SampleFormat.CF32 : plan.radio().format();
    }
}
