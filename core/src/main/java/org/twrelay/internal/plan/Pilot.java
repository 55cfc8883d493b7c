package org.twrelay.internal.plan;

import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;

/** What one terminal is known to send, and where to look for it. It never changes. */
public final class Pilot {
    /** The samples less their mean, to correlate with. */
    public final SampleBlock reference;

    /** What the correlation comes to on a channel of 1. */
    public final double energy;

    /** Where in the slot it starts at the earliest, and how many places it may start at. */
    public final int earliestStart;

    public final int lags;

    public Pilot(Frame frame, int terminal) {
        reference = Samples.blockOf(1, Waveform.lessMean(frame.pilotSamples(terminal)));
        energy = frame.sounding() == Frame.Sounding.PILOT
                ? Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS
                : reference.length();
        earliestStart = frame.pilotStart(terminal) - frame.timingWindow();
        lags = 2 * frame.timingWindow() + 1;
    }

    public int length() {
        return reference.length();
    }
}
