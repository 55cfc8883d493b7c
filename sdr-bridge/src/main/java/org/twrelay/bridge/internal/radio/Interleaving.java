package org.twrelay.bridge.internal.radio;

import java.lang.ref.Reference;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.Meter;

/** Moves samples between a block's rows and off-heap memory that has one antenna after another for each time. */
public final class Interleaving {
    private static final Kernel KERNEL = Kernels.named("auto");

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

    /** Widens integers, from {@code offset} on, to the start of a block of floats. */
    public static void widen(SampleBlock integers, int offset, int count, SampleBlock floats, Meter meter) {
        KERNEL.convert(integers, offset, floats, count, meter);
    }

    /** The ranges are checked here, since the kernel will not. */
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
            long cells = interleaved.addressOffset() + at;
            long rows = block.address(first, offset);
            if (toRows) {
                KERNEL.transpose(cells, step, rows, block.rowBytes(), count, antennas, size);
            } else {
                KERNEL.transpose(rows, block.rowBytes(), cells, step, antennas, count, size);
            }
        } finally {
            Reference.reachabilityFence(block);
            Reference.reachabilityFence(interleaved);
        }
    }
}
