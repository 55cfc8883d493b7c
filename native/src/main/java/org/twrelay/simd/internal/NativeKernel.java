package org.twrelay.simd.internal;

import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.ArrayKernel;
import org.twrelay.internal.kernel.Delays;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.kernel.Weights;

/** One C kernel, working on the blocks' own memory. */
record NativeKernel(int index, String name) implements Kernel {
    @Override
    public ArrayKernel arrays() {
        return new NativeArrayKernel(index);
    }

    @Override
    public void apply(Weights weights, SampleBlock in, SampleBlock out, int length, Meter meter) {
        int group = weights.groupAntennas();
        for (int first = 0; first < in.antennas(); first += group) {
            Call call = Call.to(index, group, length).in(in, first, 0, length).out(out, first, 0, length);
            call.operand(weights, weights.address(), 0)
                    .meter(meter)
                    .run(weights.isDense() ? Call.Operation.APPLY_DENSE : Call.Operation.APPLY);
        }
    }

    @Override
    public void combine(SampleBlock weights, SampleBlock in, SampleBlock out, int length, Meter meter) {
        Call call = Call.to(index, in.antennas(), length).in(in, 0, 0, length).outRow(out, length);
        call.references(weights, 0, in.antennas()).meter(meter).run(Call.Operation.COMBINE);
    }

    @Override
    public void prepare(Taps taps) {
        Call.to(index, taps.antennas(), 0).taps(taps).run(Call.Operation.PREPARE);
    }

    @Override
    public void convolve(Taps taps, SampleBlock in, int inOffset, SampleBlock out, int length, Meter meter) {
        Call call = Call.to(index, taps.antennas(), length).taps(taps).in(in, 0, inOffset, length + taps.count() - 1);
        call.out(out, 0, out.length(), length).meter(meter).run(Call.Operation.CONVOLVE);
    }

    @Override
    public void convert(SampleBlock in, int inOffset, SampleBlock out, int length, Meter meter) {
        Call call = Call.to(index, in.antennas(), length)
                .in(in, 0, inOffset, length)
                .out(out, 0, 0, length);
        call.meter(meter).run(Call.Operation.CONVERT);
    }

    @Override
    public void delay(Delays delays, SampleBlock in, SampleBlock out, @Nullable Meter meter) {
        appending(delays, in, out)
                .operand(delays, delays.address(), 0)
                .meter(meter)
                .run(Call.Operation.DELAY);
    }

    @Override
    public boolean applyDeskewed(
            Delays inward,
            Weights weights,
            Delays outward,
            SampleBlock in,
            SampleBlock out,
            SampleBlock work,
            Meter meter) {
        if (weights.hasFactors()) {
            Call call = appending(outward, in, out).operand(weights, weights.address(), 0);
            call.between(inward, outward, work).meter(meter).run(Call.Operation.APPLY_DESKEWED);
        }
        return weights.hasFactors();
    }

    private Call appending(Delays last, SampleBlock in, SampleBlock out) {
        return Call.to(index, last.antennas(), in.length())
                .in(in, 0, 0, in.length())
                .out(out, 0, out.length(), last.outputs());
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
        call.operand(reference, Call.checked(reference, referenceRow, 1, referenceOffset, length), lags)
                .run(Call.Operation.CORRELATE);
    }

    @Override
    public void project(SampleBlock in, SampleBlock references, int offset, int length, SampleBlock out) {
        Call call =
                Call.to(index, in.antennas(), length).in(in, 0, offset, length).out(out, 0, 0, references.antennas());
        call.references(references, offset, length).run(Call.Operation.PROJECT);
    }

    @Override
    public void transpose(long from, int fromRowBytes, long to, int toRowBytes, int rows, int columns, int cellBytes) {
        Call.to(index, rows, columns)
                .cells(from, fromRowBytes, to, toRowBytes, cellBytes)
                .run(Call.Operation.TRANSPOSE);
    }
}
