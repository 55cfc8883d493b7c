package org.twrelay.simd.internal;

import java.util.Objects;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Weights;

/** One C kernel, working on the blocks' own memory. Ranges are checked here, since C will not. */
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
            KernelLibrary.tw_apply(
                    index,
                    weights.address(),
                    address(in, first, 0, length),
                    in.rowBytes(),
                    address(out, first, 0, length),
                    out.rowBytes(),
                    group,
                    length,
                    in.format().ordinal(),
                    meter.address());
        }
    }

    @Override
    public void convert(SampleBlock in, SampleBlock out, int outOffset, int length, Meter meter) {
        KernelLibrary.tw_convert(
                index,
                address(in, 0, 0, length),
                in.rowBytes(),
                in.format().ordinal(),
                address(out, 0, outOffset, length),
                out.rowBytes(),
                out.format().ordinal(),
                in.antennas(),
                length,
                meter.address());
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
        long from = address(in, antenna, inOffset, length + tapCount - 1);
        KernelLibrary.tw_filter(
                index, taps.addressOffset(), tapCount, from, address(out, antenna, 0, length), length, dcRe, dcIm);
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
        KernelLibrary.tw_correlate(
                index,
                address(in, 0, inOffset, length + lags - 1),
                in.rowBytes(),
                in.antennas(),
                address(reference, referenceRow, referenceOffset, length),
                length,
                lags,
                address(out, 0, 0, lags),
                out.rowBytes());
    }

    private static long address(SampleBlock block, int antenna, int sample, int count) {
        return block.address(antenna, Objects.checkFromIndexSize(sample, count, block.capacity()));
    }
}
