package org.twrelay;

/** How a radio lays out one complex sample: I, then Q, in the host's byte order. */
public enum SampleFormat {
    /** Two 32-bit floats; full scale is 1. */
    CF32(8),
    /** Two 16-bit integers; full scale is 32768. */
    SC16(4);

    private final int bytes;

    SampleFormat(int bytes) {
        this.bytes = bytes;
    }

    public int bytes() {
        return bytes;
    }
}
