package org.twrelay.bridge.internal;

import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/** Interleaves and deinterleaves. */
public final class Strided {
    private Strided() {}

    /** Copies {@code count} items of four or eight bytes, which lie a stride apart on either side. */
    public static void copy(
            DirectBuffer source,
            int from,
            int fromStride,
            MutableDirectBuffer target,
            int to,
            int toStride,
            int itemBytes,
            int count) {
        if (fromStride == itemBytes && toStride == itemBytes) {
            target.putBytes(to, source, from, count * itemBytes);
        } else if (itemBytes == Long.BYTES) {
            for (int n = 0; n < count; n++) {
                target.putLong(to + n * toStride, source.getLong(from + n * fromStride));
            }
        } else {
            for (int n = 0; n < count; n++) {
                target.putInt(to + n * toStride, source.getInt(from + n * fromStride));
            }
        }
    }
}
