package org.twrelay.internal.kernel;

import java.lang.ref.Reference;
import java.util.Objects;
import org.agrona.BitUtil;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;

/** Sums over one row of a block, for the windows that are too short or too rare to need a kernel. */
public final class Samples {
    private static final long FLOATS = UnsafeApi.arrayBaseOffset(float[].class);

    private Samples() {}

    /** Allocates a block of floats with these interleaved rows, times an amplitude. */
    public static SampleBlock blockOf(float amplitude, float[]... rows) {
        SampleBlock block = new SampleBlock(rows.length, rows[0].length / 2, SampleFormat.CF32);
        for (int m = 0; m < rows.length; m++) {
            for (int n = 0; n < block.capacity(); n++) {
                block.set(m, n, amplitude * rows[m][2 * n], amplitude * rows[m][2 * n + 1]);
            }
        }
        block.setSpan(0, block.capacity());
        return block;
    }

    /** Allocates a block of floats with these interleaved rows. */
    public static SampleBlock blockOf(double[][] rows) {
        float[][] narrow = new float[rows.length][rows[0].length];
        for (int m = 0; m < rows.length; m++) {
            for (int j = 0; j < rows[m].length; j++) {
                narrow[m][j] = (float) rows[m][j];
            }
        }
        return blockOf(1, narrow);
    }

    /** A length that the widest vector divides. A kernel is slow on the odd end of a correlation. */
    public static int padded(int samples) {
        return BitUtil.align(samples, 8);
    }

    /** Copies samples to the start of a block, in its format, and meters them. Returns whether all are finite. */
    public static boolean convert(Kernel kernel, SampleBlock from, int start, SampleBlock to, int length, Meter meter) {
        meter.reset();
        kernel.convert(from, start, to, length, meter);
        to.setSpan(from.time() + start, length);
        return Float.isFinite(meter.energy());
    }

    /** Copies one sample of every row to an interleaved vector. */
    public static void column(SampleBlock block, int sample, double[] to) {
        for (int m = 0; m < to.length / 2; m++) {
            to[2 * m] = block.re(m, sample);
            to[2 * m + 1] = block.im(m, sample);
        }
    }

    public static double power(SampleBlock block, int row, int sample) {
        return ComplexVectors.squared(block.re(row, sample), block.im(row, sample));
    }

    /** The power of all rows together at one sample. */
    public static double power(SampleBlock block, int sample) {
        double sum = 0;
        for (int row = 0; row < block.antennas(); row++) {
            sum += power(block, row, sample);
        }
        return sum;
    }

    /** Of a whole row. */
    public static double energy(SampleBlock block, int row) {
        double re = 0;
        double im = 0;
        for (int n = 0; n < block.capacity(); n++) {
            double x = block.re(row, n);
            double y = block.im(row, n);
            re += x * x;
            im += y * y;
        }
        return re + im;
    }

    /** Fills an interleaved array from a row. */
    public static void read(SampleBlock block, int row, int start, float[] to) {
        read(block, row, start, to.length / 2, to, 0);
    }

    /** Copies samples of a row to an interleaved array, from its sample {@code first} on. */
    public static void read(SampleBlock block, int row, int start, int count, float[] to, int first) {
        if (block.format() == SampleFormat.CF32) {
            long at = address(block, row, start, count);
            copy(block, null, at, to, offset(to, first, count), count);
            return;
        }
        for (int n = 0; n < count; n++) {
            to[2 * (first + n)] = block.re(row, start + n);
            to[2 * (first + n) + 1] = block.im(row, start + n);
        }
    }

    /** Copies an interleaved array to the start of a row. */
    public static void write(float[] from, SampleBlock block, int row) {
        write(from, 0, from.length / 2, block, row, 0);
    }

    /** Copies samples of an interleaved array, from its sample {@code first} on, to a row. */
    public static void write(float[] from, int first, int count, SampleBlock block, int row, int start) {
        if (block.format() == SampleFormat.CF32) {
            copy(block, from, offset(from, first, count), null, address(block, row, start, count), count);
            return;
        }
        for (int n = 0; n < count; n++) {
            block.set(row, start + n, from[2 * (first + n)], from[2 * (first + n) + 1]);
        }
    }

    /** The largest I or Q value. */
    public static double peak(SampleBlock block, int row, int start, int length) {
        float peak = 0;
        for (int n = start; n < start + length; n++) {
            float re = Math.abs(block.re(row, n));
            float im = Math.abs(block.im(row, n));
            if (re > peak || im > peak) {
                peak = Math.max(re, im);
            }
        }
        return peak;
    }

    public static double meanRe(SampleBlock block, int row, int start, int length) {
        double sum = 0;
        for (int n = start; n < start + length; n++) {
            sum += block.re(row, n);
        }
        return sum / length;
    }

    public static double meanIm(SampleBlock block, int row, int start, int length) {
        double sum = 0;
        for (int n = start; n < start + length; n++) {
            sum += block.im(row, n);
        }
        return sum / length;
    }

    /** The mean power about the mean. */
    public static double variance(SampleBlock block, int row, int start, int length) {
        double sum = 0;
        double sumRe = 0;
        double sumIm = 0;
        boolean floats = block.format() == SampleFormat.CF32;
        long at = address(block, row, start, length);
        try {
            for (int n = start; n < start + length; n++, at += 2 * Float.BYTES) {
                double re = floats ? UnsafeApi.getFloat(at) : block.re(row, n);
                double im = floats ? UnsafeApi.getFloat(at + Float.BYTES) : block.im(row, n);
                sum += re * re + im * im;
                sumRe += re;
                sumIm += im;
            }
        } finally {
            Reference.reachabilityFence(block);
        }
        return Math.max(0, sum / length - ComplexVectors.squared(sumRe / length, sumIm / length));
    }

    private static long address(SampleBlock block, int row, int start, int count) {
        return block.address(row, Objects.checkFromIndexSize(start, count, block.capacity()));
    }

    private static long offset(float[] values, int first, int count) {
        return FLOATS + 2L * Float.BYTES * Objects.checkFromIndexSize(first, count, values.length / 2);
    }

    private static void copy(
            SampleBlock owner, float @Nullable [] from, long fromAt, float @Nullable [] to, long toAt, int count) {
        try {
            UnsafeApi.copyMemory(from, fromAt, to, toAt, 2L * Float.BYTES * count);
        } finally {
            Reference.reachabilityFence(owner);
        }
    }
}
