package org.twrelay.internal.kernel;

import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;

/**
 * The operations on whole blocks. A kernel has no state, so any thread may call it. Each output sample depends only on
 * its inputs, never on where a block starts or ends, so a replay gives the same bits as the run that it repeats. The
 * exception is {@link #convolve}, whose rounding depends on the blocks.
 */
public interface Kernel {
    String name();

    /** The same instruction set's operations on arrays. */
    default ArrayKernel arrays() {
        return JavaArrayKernel.INSTANCE;
    }

    /** x = A·(y - dc) for the first {@code length} samples, in the one format of both blocks. */
    void apply(Weights weights, SampleBlock in, SampleBlock out, int length, Meter meter);

    /** out[0][n] = Σ conj(weights[0][m])·in[m][n] over the antennas m, for the first {@code length} floats. */
    void combine(SampleBlock weights, SampleBlock in, SampleBlock out, int length, Meter meter);

    /** Makes newly loaded taps ready for {@link #convolve}. */
    void prepare(Taps taps);

    /**
     * x[m][n] = Σ taps[m][j][l]·(in[j][inOffset + n + count - 1 - l] - dc[j]) over the antennas j and the taps l, for
     * {@code length} outputs. They go after the length of a block in the same format.
     */
    void convolve(Taps taps, SampleBlock in, int inOffset, SampleBlock out, int length, Meter meter);

    /** Copies {@code length} samples from {@code inOffset} on to the start of a block, from any format to any. */
    void convert(SampleBlock in, int inOffset, SampleBlock out, int length, Meter meter);

    /**
     * x[m][n] = Σ taps[m][k]·s[m][skipped + n + firstTap[m] + k] - dc[m] for the delays' wanted outputs, from a block
     * of any format to the samples after the length of another. The stream s is the delays' history, then the samples
     * of {@code in}, then dc without end. The history then moves on past those samples. Floats may go without a meter.
     */
    void delay(Delays delays, SampleBlock in, SampleBlock out, @Nullable Meter meter);

    /**
     * {@link #delay}, {@link #apply} and {@link #delay} again in one pass, in the one format of both blocks. Only the
     * first has offsets. Returns false, with nothing done, where the kernel has no such pass for these weights.
     */
    default boolean applyDeskewed(
            Delays inward,
            Weights weights,
            Delays outward,
            SampleBlock in,
            SampleBlock out,
            SampleBlock work,
            Meter meter) {
        return false;
    }

    /**
     * out[m][lag] = Σ in[m][inOffset + lag + n]·conj(reference[n]) for every antenna m and float blocks. The reference
     * is {@code length} samples of one row.
     */
    void correlate(
            SampleBlock in,
            int inOffset,
            SampleBlock reference,
            int referenceRow,
            int referenceOffset,
            int length,
            int lags,
            SampleBlock out);

    /**
     * out[m][k] = Σ in[m][offset + n]·conj(references[k][offset + n]) for every row of both, over {@code length}
     * floats.
     */
    void project(SampleBlock in, SampleBlock references, int offset, int length, SampleBlock out);

    /** Copies rows of cells of 4 or 8 bytes as columns. The caller answers for both ranges of memory. */
    void transpose(long from, int fromRowBytes, long to, int toRowBytes, int rows, int columns, int cellBytes);
}
