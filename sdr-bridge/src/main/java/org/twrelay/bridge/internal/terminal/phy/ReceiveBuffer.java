package org.twrelay.bridge.internal.terminal.phy;

import org.agrona.BitUtil;
import org.twrelay.Radio;

/**
 * The last few frames that a terminal received, by their time. What was never received reads as zero, and so does a
 * sample that is not finite.
 */
final class ReceiveBuffer {
    /** Full scale is 1. Anything over this counts as infinite, since the sums of its products soon would be. */
    private static final float LARGEST = 1e6f;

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

    /** Returns how many of the samples were not finite. */
    int append(long time, float[] samples, int count) {
        int zeroed = 0;
        if (time != end) {
            start = time;
        }
        for (int n = 0; n < count; n++) {
            int at = 2 * (int) ((time + n) & mask);
            boolean finite = Math.abs(samples[2 * n]) + Math.abs(samples[2 * n + 1]) < LARGEST;
            ring[at] = finite ? samples[2 * n] : 0;
            ring[at + 1] = finite ? samples[2 * n + 1] : 0;
            zeroed += finite ? 0 : 1;
        }
        end = time + count;
        start = Math.max(start, end - mask);
        return zeroed;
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
