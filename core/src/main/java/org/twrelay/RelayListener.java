package org.twrelay;

/** Hears what the relay did. It is called on the transmit stage, so it should copy what it needs and return. */
public interface RelayListener {
    default void onUpdate(ChannelUpdate update) {}

    /** A frame that started at this time has ended in this {@linkplain Counter#isOutcome outcome}. */
    default void onFrame(long time, Counter outcome) {}
}
