package org.twrelay;

/** Hears what the relay did. It is called on the transmit stage, so it should copy what it needs and return. */
public interface RelayListener {
    default void onUpdate(ChannelUpdate update) {}

    /**
     * A frame that started at this time has ended in this {@linkplain Counter#isOutcome outcome}. Frames come in their
     * order, those that a gap skipped too (of one gap, the last 100,000). Each comes 0.2 s of the radio's time after
     * it, and at least eight frames, since a radio may take that long to report a late burst.
     */
    default void onFrame(long time, Counter outcome) {}
}
