package org.twrelay.internal.kernel;

import java.lang.ref.Reference;
import java.util.Objects;
import org.agrona.BitUtil;
import org.agrona.UnsafeApi;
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

    /** Fills an interleaved array from a row of floats. */
    public static void read(SampleBlock block, int row, int start, float[] to) {
        try {
            UnsafeApi.copyMemory(null, address(block, row, start, to), to, FLOATS, (long) to.length * Float.BYTES);
        } finally {
            Reference.reachabilityFence(block);
        }
    }

    /** Copies an interleaved array to the start of a row of floats. */
    public static void write(float[] from, SampleBlock block, int row) {
        try {
            UnsafeApi.copyMemory(from, FLOATS, null, address(block, row, 0, from), (long) from.length * Float.BYTES);
        } finally {
            Reference.reachabilityFence(block);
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
        for (int n = start; n < start + length; n++) {
            double re = block.re(row, n);
            double im = block.im(row, n);
            sum += re * re + im * im;
            sumRe += re;
            sumIm += im;
        }
        return Math.max(0, sum / length - ComplexVectors.squared(sumRe / length, sumIm / length));
    }

    private static long address(SampleBlock block, int row, int start, float[] values) {
        Objects.checkFromIndexSize(
                start * block.format().bytes(),
                values.length * Float.BYTES,
                block.capacity() * block.format().bytes());
        return block.address(row, start);
    }
}
