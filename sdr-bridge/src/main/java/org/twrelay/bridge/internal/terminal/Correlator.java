package org.twrelay.bridge.internal.terminal;

import static java.util.Objects.requireNonNull;

import java.nio.ByteOrder;
import java.nio.FloatBuffer;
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
    private final Row in;
    private final Row reference;
    private final Row out;
    private final Taps filter = new Taps(1);
    private final Meter meter = new Meter(false);

    private static final class Row {
        final SampleBlock block;
        final FloatBuffer floats;

        Row(int capacity) {
            block = new SampleBlock(1, capacity, SampleFormat.CF32);
            floats = requireNonNull(block.buffer().byteBuffer())
                    .order(ByteOrder.nativeOrder())
                    .asFloatBuffer();
        }

        /**
         * Takes {@code count} samples from {@code from} on, with zeros wherever that is outside the source's first
         * samples.
         */
        void load(float[] source, int sourceSamples, int from, int count) {
            int first = Math.min(count, Math.max(0, -from));
            int end = Math.max(first, Math.min(count, sourceSamples - from));
            block.clear(0, first);
            if (end > first) {
                floats.put(2 * first, source, 2 * (from + first), 2 * (end - first));
            }
            block.clear(end, count - end);
        }
    }

    /** For references and results of up to this many samples, and filters of up to this many taps or lags. */
    public Correlator(int mostSamples, int mostTaps) {
        in = new Row(Samples.padded(mostSamples) + Samples.padded(mostTaps));
        reference = new Row(Samples.padded(Math.max(mostSamples, mostTaps)));
        out = new Row(Math.max(mostSamples, mostTaps));
    }

    /** sums[lag] = Σ x[from + lag + n]·conj(y[n]), where x is zero outside its first samples. */
    public void correlate(float[] x, int xSamples, int from, float[] y, int ySamples, int lags, float[] sums) {
        int padded = Samples.padded(ySamples);
        in.load(x, xSamples, from, padded + lags - 1);
        reference.load(y, ySamples, 0, padded);
        kernel.correlate(in.block, 0, reference.block, 0, 0, padded, lags, out.block);
        out.floats.get(0, sums, 0, 2 * lags);
    }

    /**
     * result[n] = Σ taps[l]·x[from + n - l], where x is zero outside its first samples, for up to
     * {@link Taps#MOST_TAPS} taps.
     */
    public void convolve(float[] x, int xSamples, int from, float[] taps, int tapCount, int count, float[] result) {
        filter.load(taps, tapCount);
        kernel.prepare(filter);
        in.load(x, xSamples, from - tapCount + 1, count + tapCount - 1);
        kernel.convolve(filter, in.block, out.block, count, meter);
        out.floats.get(0, result, 0, 2 * count);
    }
}
