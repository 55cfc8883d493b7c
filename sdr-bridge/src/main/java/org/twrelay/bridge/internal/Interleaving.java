package org.twrelay.bridge.internal;

import java.lang.ref.Reference;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.UnsafeApi;
import org.twrelay.SampleBlock;

/** Moves samples between a block's rows and off-heap memory that has one antenna after another for each time. */
public final class Interleaving {
    /** Few enough that the interleaved side stays in the first-level cache while each antenna passes over it. */
    private static final int TILE_BYTES = 1 << 13;

    private Interleaving() {}

    /** Fills {@code antennas} rows from {@code firstAntenna} on, with samples in the block's own format. */
    public static void split(
            DirectBuffer from, SampleBlock block, int firstAntenna, int antennas, int offset, int count) {
        Objects.checkFromIndexSize(firstAntenna, antennas, block.antennas());
        move(from, 0, block, firstAntenna, antennas, offset, count, true);
    }

    /** Writes all rows, from byte {@code at} on. */
    public static void join(SampleBlock block, int offset, int count, MutableDirectBuffer to, int at) {
        move(to, at, block, 0, block.antennas(), offset, count, false);
    }

    /** The ranges are checked once, since a check for each sample would cost more than its copy. */
    private static void move(
            DirectBuffer interleaved,
            int at,
            SampleBlock block,
            int first,
            int antennas,
            int offset,
            int count,
            boolean toRows) {
        int size = block.format().bytes();
        int step = antennas * size;
        Objects.checkFromIndexSize(offset, count, block.capacity());
        Objects.checkFromIndexSize(
                at, (long) count * step, interleaved.byteArray() == null ? interleaved.capacity() : 0);
        try {
            for (int done = 0; done < count; done += TILE_BYTES / step) {
                int part = Math.min(TILE_BYTES / step, count - done);
                for (int m = 0; m < antennas; m++) {
                    long row = block.address(first + m, offset + done);
                    long column = interleaved.addressOffset() + at + (long) done * step + (long) m * size;
                    if (toRows) {
                        copy(column, step, row, size, size, part);
                    } else {
                        copy(row, size, column, step, size, part);
                    }
                }
            }
        } finally {
            Reference.reachabilityFence(block);
            Reference.reachabilityFence(interleaved);
        }
    }

    private static void copy(long from, long fromStep, long to, long toStep, int size, int count) {
        if (size == Long.BYTES) {
            for (int n = 0; n < count; n++) {
                UnsafeApi.putLong(to + n * toStep, UnsafeApi.getLong(from + n * fromStep));
            }
        } else {
            for (int n = 0; n < count; n++) {
                UnsafeApi.putInt(to + n * toStep, UnsafeApi.getInt(from + n * fromStep));
            }
        }
    }
}
