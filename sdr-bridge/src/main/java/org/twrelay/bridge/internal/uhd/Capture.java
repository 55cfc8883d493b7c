package org.twrelay.bridge.internal.uhd;

import org.twrelay.SampleBlock;

/** Picks a stretch of time out of a stream of reads. */
final class Capture {
    private Capture() {}

    /** Copies whatever part of a read falls in a capture that starts at {@code from}, and returns how much that was. */
    static int take(SampleBlock read, int offset, long time, int count, SampleBlock capture, long from) {
        long first = Math.max(time, from);
        long end = Math.min(time + count, from + capture.capacity());
        for (long t = first; t < end; t++) {
            int n = offset + (int) (t - time);
            for (int m = 0; m < read.antennas(); m++) {
                capture.set(m, (int) (t - from), read.re(m, n), read.im(m, n));
            }
        }
        return (int) Math.max(0, end - first);
    }
}
