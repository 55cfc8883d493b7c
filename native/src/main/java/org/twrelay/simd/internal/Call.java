package org.twrelay.simd.internal;

import java.util.Objects;
import org.agrona.BufferUtil;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.Meter;

/**
 * The arguments of a kernel, as dispatch.c's {@code struct tw_call}. Each thread has its own.
 *
 * <pre>
 *  0: in        8: out        16: operand   24: meter
 * 32: in row   36: in format  40: out row   44: out format
 * 48: kernel   52: antennas   56: samples   60: count       64: DC re   68: DC im
 * </pre>
 */
final class Call {
    private static final ThreadLocal<Call> OF_THREAD = ThreadLocal.withInitial(Call::new);

    private final UnsafeBuffer struct = new UnsafeBuffer(BufferUtil.allocateDirectAligned(128, 64));

    private Call() {}

    static Call to(int kernel, int antennas, int samples) {
        Call call = OF_THREAD.get();
        call.struct.putInt(48, kernel);
        call.struct.putInt(52, antennas);
        call.struct.putInt(56, samples);
        return call;
    }

    /** The address of samples in a row. Their range is checked here, since C will not. */
    static long checked(SampleBlock block, int antenna, int sample, int count) {
        return block.address(antenna, Objects.checkFromIndexSize(sample, count, block.capacity()));
    }

    Call in(SampleBlock block, int antenna, int sample, int count) {
        struct.putLong(0, checked(block, antenna, sample, count));
        struct.putInt(32, block.rowBytes());
        struct.putInt(36, block.format().ordinal());
        return this;
    }

    Call out(SampleBlock block, int antenna, int sample, int count) {
        struct.putLong(8, checked(block, antenna, sample, count));
        struct.putInt(40, block.rowBytes());
        struct.putInt(44, block.format().ordinal());
        return this;
    }

    Call operand(long address, int count) {
        struct.putLong(16, address);
        struct.putInt(60, count);
        return this;
    }

    Call meter(Meter meter) {
        struct.putLong(24, meter.address());
        return this;
    }

    Call dc(float re, float im) {
        struct.putFloat(64, re);
        struct.putFloat(68, im);
        return this;
    }

    long address() {
        return struct.addressOffset();
    }
}
