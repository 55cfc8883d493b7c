package org.twrelay.simd.internal;

import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.kernel.Weights;

/** One C kernel, working on the blocks' own memory. */
final class NativeKernel implements Kernel {
    private final int index;
    private final String name;

    NativeKernel(int index, String name) {
        this.index = index;
        this.name = name;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void apply(Weights weights, SampleBlock in, SampleBlock out, int length, Meter meter) {
        int group = weights.groupAntennas();
        for (int first = 0; first < in.antennas(); first += group) {
            Call call = Call.to(index, group, length).in(in, first, 0, length).out(out, first, 0, length);
            KernelLibrary.tw_apply(
                    call.operand(weights, weights.address(), 0).meter(meter).address());
        }
    }

    @Override
    public void prepare(Taps taps) {
        KernelLibrary.tw_prepare(Call.to(index, taps.antennas(), 0).taps(taps).address());
    }

    @Override
    public void convolve(Taps taps, SampleBlock in, SampleBlock out, int length, Meter meter) {
        Call call = Call.to(index, taps.antennas(), length).taps(taps).in(in, 0, 0, length + taps.count() - 1);
        KernelLibrary.tw_convolve(call.out(out, 0, 0, length).meter(meter).address());
    }

    @Override
    public void convert(SampleBlock in, SampleBlock out, int outOffset, int length, Meter meter) {
        Call call = Call.to(index, in.antennas(), length).in(in, 0, 0, length).out(out, 0, outOffset, length);
        KernelLibrary.tw_convert(call.meter(meter).address());
    }

    @Override
    public void filter(
            UnsafeBuffer taps,
            SampleBlock in,
            int inOffset,
            SampleBlock out,
            int antenna,
            int length,
            float dcRe,
            float dcIm) {
        int tapCount = taps.capacity() / Float.BYTES;
        Call call = Call.to(index, 1, length)
                .in(in, antenna, inOffset, length + tapCount - 1)
                .out(out, antenna, 0, length);
        KernelLibrary.tw_filter(call.operand(taps, taps.addressOffset(), tapCount)
                .dc(dcRe, dcIm)
                .address());
    }

    @Override
    public void correlate(
            SampleBlock in,
            int inOffset,
            SampleBlock reference,
            int referenceRow,
            int referenceOffset,
            int length,
            int lags,
            SampleBlock out) {
        Call call = Call.to(index, in.antennas(), length)
                .in(in, 0, inOffset, length + lags - 1)
                .out(out, 0, 0, lags);
        KernelLibrary.tw_correlate(
                call.operand(reference, Call.checked(reference, referenceRow, 1, referenceOffset, length), lags)
                        .address());
    }
}
