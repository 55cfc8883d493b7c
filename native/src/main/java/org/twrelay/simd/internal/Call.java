package org.twrelay.simd.internal;

import java.util.Objects;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.internal.OffHeap;
import org.twrelay.internal.kernel.Delays;
import org.twrelay.internal.kernel.DeskewedMatrix;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Taps;

/**
 * The arguments of a kernel, as dispatch.c's {@code struct tw_call}. Each thread has its own.
 *
 * <pre>
 *  0: in        8: out        16: operand   24: meter
 * 32: in row   36: in format  40: out row   44: out format
 * 48: kernel   52: antennas   56: samples   60: count
 * 64: operand row              68: operation
 * 72: inward   80: outward    88: work space
 * </pre>
 */
final class Call {
    /** In the order of {@code enum tw_operation}. */
    enum Operation {
        APPLY,
        APPLY_DENSE,
        COMBINE,
        CONVERT,
        DELAY,
        APPLY_DESKEWED,
        CORRELATE,
        PROJECT,
        PREPARE,
        CONVOLVE,
        TRANSPOSE
    }

    private static final ThreadLocal<Call> OF_THREAD = ThreadLocal.withInitial(Call::new);

    private final UnsafeBuffer struct = OffHeap.allocate(128);

    /**
     * What C has addresses into. Held here, it cannot be collected during the call, even if the caller has done with
     * it.
     */
    private final @Nullable Object[] inUse = new Object[7];

    private int antennas;

    private Call() {}

    static Call to(int kernel, int antennas, int samples) {
        Call call = OF_THREAD.get();
        call.antennas = antennas;
        call.struct.putInt(48, kernel);
        call.struct.putInt(52, antennas);
        call.struct.putInt(56, samples);
        return call;
    }

    Call in(SampleBlock block, int antenna, int sample, int count) {
        inUse[0] = block;
        struct.putLong(0, checked(block, antenna, antennas, sample, count));
        struct.putInt(32, block.rowBytes());
        struct.putInt(36, block.format().ordinal());
        return this;
    }

    Call out(SampleBlock block, int antenna, int sample, int count) {
        inUse[1] = block;
        struct.putLong(8, checked(block, antenna, antennas, sample, count));
        struct.putInt(40, block.rowBytes());
        struct.putInt(44, block.format().ordinal());
        return this;
    }

    /** For an output of one row, whatever the number of antennas. */
    Call outRow(SampleBlock block, int count) {
        inUse[1] = block;
        struct.putLong(8, checked(block, 0, 1, 0, count));
        return this;
    }

    Call operand(Object owner, long address, int count) {
        inUse[2] = owner;
        struct.putLong(16, address);
        struct.putInt(60, count);
        return this;
    }

    Call references(SampleBlock block, int sample, int count) {
        struct.putInt(64, block.rowBytes());
        return operand(block, checked(block, 0, block.antennas(), sample, count), block.antennas());
    }

    /** Their spectra are the operand, and they themselves the input until another is given. */
    Call taps(Taps taps) {
        struct.putLong(0, taps.valuesAddress());
        return operand(taps, taps.preparedAddress(), taps.count());
    }

    Call cells(long from, int fromRowBytes, long to, int toRowBytes, int cellBytes) {
        struct.putLong(0, from);
        struct.putInt(32, fromRowBytes);
        struct.putLong(8, to);
        struct.putInt(40, toRowBytes);
        struct.putInt(60, cellBytes);
        return this;
    }

    Call meter(@Nullable Meter meter) {
        inUse[3] = meter;
        struct.putLong(24, meter == null ? 0 : meter.address());
        return this;
    }

    Call between(Delays inward, Delays outward, SampleBlock work) {
        inUse[4] = inward;
        inUse[5] = outward;
        inUse[6] = work;
        struct.putLong(72, inward.address());
        struct.putLong(80, outward.address());
        struct.putLong(88, checked(work, 0, antennas, 0, DeskewedMatrix.WORK_SAMPLES));
        return this;
    }

    void run(Operation operation) {
        struct.putInt(68, operation.ordinal());
        KernelLibrary.run(struct.addressOffset());
    }

    /** The address of samples in some rows. Their range is checked here, since C will not. */
    static long checked(SampleBlock block, int firstRow, int rows, int sample, int count) {
        return block.address(
                Objects.checkFromIndexSize(firstRow, rows, block.antennas()),
                Objects.checkFromIndexSize(sample, count, block.capacity()));
    }
}
