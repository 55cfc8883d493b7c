package org.twrelay.bridge.internal.terminal;

import org.twrelay.Frame;
import org.twrelay.internal.frame.Waveform;

/** What twrelay's terminals need of a frame. */
public final class TerminalChecks {
    private TerminalChecks() {}

    public static void requireRoom(Frame frame) {
        if (frame.sounding() != Frame.Sounding.PILOT) {
            throw new IllegalArgumentException("twrelay's terminals send pilots; set frame.sounding = \"pilot\"");
        }
        int missing = Terminal.LEAST_PAYLOAD_SYMBOLS - Terminal.payloadSymbols(frame);
        if (missing > 0) {
            throw new IllegalArgumentException("the slot leaves the terminals no room for a payload; set frame.slot to "
                    + (frame.slotSamples() + Waveform.SAMPLES_PER_SYMBOL * missing + 1) + " or more");
        }
    }

    public static void requireTiming(Frame frame, boolean sharedClock) {
        if (!frame.hasBeacon() && !sharedClock) {
            throw new IllegalArgumentException(
                    "a terminal with a clock of its own needs the relay's beacon; set frame.beacon = true");
        }
    }
}
