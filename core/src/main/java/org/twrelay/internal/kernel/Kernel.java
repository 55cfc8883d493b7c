package org.twrelay.internal.kernel;

import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.SampleBlock;

/**
 * The operations on whole blocks. A kernel has no state, so any thread may call it. Each output sample depends only on
 * its inputs, never on where a block starts or ends, so a replay gives the same bits as the run that it repeats. The
 * exception is {@link #convolve}, whose rounding depends on the blocks.
 */
public interface Kernel {
    String name();

    /** x = A·y for the first {@code length} samples, in the one format of both blocks. */
    void apply(Weights weights, SampleBlock in, SampleBlock out, int length, Meter meter);

    /** Makes newly loaded taps ready for {@link #convolve}. */
    void prepare(Taps taps);

    /**
     * out[m][n] = Σ taps[m][j][l]·(in[j][n + count - 1 - l] - dc[j]) over the antennas j and the taps l, for the first
     * {@code length} outputs, in the one format of both blocks.
     */
    void convolve(Taps taps, SampleBlock in, SampleBlock out, int length, Meter meter);

    /** Copies the first {@code length} samples to {@code outOffset}, from any format to any. */
    void convert(SampleBlock in, SampleBlock out, int outOffset, int length, Meter meter);

    /** out[n] = Σ taps[k]·in[inOffset + n + k] - dc on one antenna, for real taps and float blocks. */
    void filter(
            UnsafeBuffer taps,
            SampleBlock in,
            int inOffset,
            SampleBlock out,
            int antenna,
            int length,
            float dcRe,
            float dcIm);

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
}
