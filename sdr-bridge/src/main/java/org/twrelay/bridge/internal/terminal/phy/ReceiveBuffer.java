package org.twrelay.bridge.internal.terminal.phy;

import org.agrona.BitUtil;
import org.twrelay.Radio;

/** The last few frames that a terminal received, by their time. What was never received reads as zero. */
final class ReceiveBuffer {
    private final float[] ring;
    private final int mask;
    private long start = Radio.NEVER;
    private long end = Radio.NEVER;

    ReceiveBuffer(int leastSamples) {
        mask = BitUtil.findNextPositivePowerOfTwo(leastSamples) - 1;
        ring = new float[2 * (mask + 1)];
    }

    /** The time from which the buffer has no gap. */
    long start() {
        return start;
    }

    long end() {
        return end;
    }

    void append(long time, float[] samples, int count) {
        if (time != end) {
            start = time;
        }
        for (int n = 0; n < count; n++) {
            int at = 2 * (int) ((time + n) & mask);
            ring[at] = samples[2 * n];
            ring[at + 1] = samples[2 * n + 1];
        }
        end = time + count;
        start = Math.max(start, end - mask);
    }

    void copy(long time, float[] to, int count) {
        for (int n = 0; n < count; n++) {
            boolean held = time + n >= start && time + n < end;
            int at = 2 * (int) ((time + n) & mask);
            to[2 * n] = held ? ring[at] : 0;
            to[2 * n + 1] = held ? ring[at + 1] : 0;
        }
    }
}
