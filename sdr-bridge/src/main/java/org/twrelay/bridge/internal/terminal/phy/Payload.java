package org.twrelay.bridge.internal.terminal.phy;

/** The data that a terminal carries, a frame at a time, one bit a byte. */
public interface Payload {
    void fill(byte[] bits);

    void accept(byte[] bits);
}
