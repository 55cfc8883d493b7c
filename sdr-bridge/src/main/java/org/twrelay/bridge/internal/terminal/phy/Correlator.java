package org.twrelay.bridge.internal.terminal.phy;

import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.kernel.Taps;

/**
 * The relay's SIMD correlation and convolution, for interleaved arrays. Offsets and counts are in complex samples. One
 * thread owns it.
 */
public final class Correlator {
    private final Kernel kernel = Kernels.named("auto");
    private final SampleBlock in;
    private final SampleBlock reference;
    private final SampleBlock out;
    private final Taps filter = new Taps(1);
    private final Meter meter = new Meter(false);

    /** For references and results of up to this many samples, and filters of up to this many taps or lags. */
    public Correlator(int mostSamples, int mostTaps) {
        in = new SampleBlock(1, Samples.padded(mostSamples) + Samples.padded(mostTaps), SampleFormat.CF32);
        reference = new SampleBlock(1, Samples.padded(Math.max(mostSamples, mostTaps)), SampleFormat.CF32);
        out = new SampleBlock(1, Math.max(mostSamples, mostTaps), SampleFormat.CF32);
    }

    /** sums[lag] = Σ x[from + lag + n]·conj(y[n]), where x is zero outside its first samples. */
    public void correlate(float[] x, int xSamples, int from, float[] y, int ySamples, int lags, float[] sums) {
        int padded = Samples.padded(ySamples);
        load(in, x, xSamples, from, padded + lags - 1);
        load(reference, y, ySamples, 0, padded);
        kernel.correlate(in, 0, reference, 0, 0, padded, lags, out);
        Samples.read(out, 0, 0, lags, sums, 0);
    }

    /**
     * result[n] = Σ taps[l]·x[from + n - l], where x is zero outside its first samples, for up to
     * {@link Taps#MOST_TAPS} taps.
     */
    public void convolve(float[] x, int xSamples, int from, float[] taps, int tapCount, int count, float[] result) {
        filter.load(taps, tapCount);
        kernel.prepare(filter);
        load(in, x, xSamples, from - tapCount + 1, count + tapCount - 1);
        kernel.convolve(filter, in, out, count, meter);
        Samples.read(out, 0, 0, count, result, 0);
    }

    private static void load(SampleBlock block, float[] x, int xSamples, int from, int count) {
        int first = Math.min(count, Math.max(0, -from));
        int end = Math.max(first, Math.min(count, xSamples - from));
        block.clear(0, first);
        if (end > first) {
            Samples.write(x, from + first, end - first, block, 0, first);
        }
        block.clear(end, count - end);
    }
}
