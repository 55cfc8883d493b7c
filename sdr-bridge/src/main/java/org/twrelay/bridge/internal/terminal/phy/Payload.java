package org.twrelay.bridge.internal.terminal.phy;

/** The data that a terminal carries, a frame at a time, one bit a byte. */
public interface Payload {
    void fill(byte[] bits);

    /** With coding, the number of bits changes with the rate, and is 0 for a frame that could not be read. */
    void accept(byte[] bits);

    /** Whether both sides' bits are all zero, so that the modem may count errors. */
    default boolean isTestPattern() {
        return false;
    }
}
