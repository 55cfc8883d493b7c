package org.twrelay.internal.kernel;

import org.twrelay.SampleBlock;
import org.twrelay.internal.ComplexVectors;

/** Sums over one row of a block, for the windows that are too short or too rare to need a kernel. */
public final class Samples {
    private Samples() {}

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
        for (int n = start; n < start + length; n++) {
            sum += power(block, row, n);
        }
        double dc = ComplexVectors.squared(meanRe(block, row, start, length), meanIm(block, row, start, length));
        return Math.max(0, sum / length - dc);
    }
}
