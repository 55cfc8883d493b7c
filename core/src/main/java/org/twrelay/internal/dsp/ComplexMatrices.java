package org.twrelay.internal.dsp;

import org.ejml.data.ZMatrixRMaj;

/** What EJML lacks for small complex matrices, or has only in a form that allocates. */
public final class ComplexMatrices {
    private ComplexMatrices() {}

    /** Allocates the matrix that turns taps, from this lag on, into their response at some cycles a sample. */
    public static ZMatrixRMaj fourier(double[] frequencies, int firstLag, int taps) {
        ZMatrixRMaj tones = new ZMatrixRMaj(frequencies.length, taps);
        for (int k = 0; k < frequencies.length; k++) {
            for (int l = 0; l < taps; l++) {
                double phase = -2 * Math.PI * frequencies[k] * (firstLag + l);
                tones.set(k, l, Math.cos(phase), Math.sin(phase));
            }
        }
        return tones;
    }

    /** Allocates the rows as the vectors whose inner products apply the matrix, with zeros up to this many entries. */
    public static double[][] conjugatedRows(ZMatrixRMaj matrix, int entries) {
        double[][] rows = new double[matrix.numRows][2 * entries];
        for (int k = 0; k < rows.length; k++) {
            for (int l = 0; l < matrix.numCols; l++) {
                rows[k][2 * l] = matrix.getReal(k, l);
                rows[k][2 * l + 1] = -matrix.getImag(k, l);
            }
        }
        return rows;
    }

    /** The real part of the trace, which is all of it for a covariance. */
    public static double trace(ZMatrixRMaj matrix) {
        double sum = 0;
        for (int m = 0; m < matrix.numRows; m++) {
            sum += matrix.getReal(m, m);
        }
        return sum;
    }

    /**
     * The variance of xᵀ·z, or of xᴴ·z, where z has the covariance L·Lᴴ.
     *
     * @param lower the Cholesky factor L, row-major and interleaved
     */
    public static double varianceThrough(double[] lower, double[] x, boolean conjugate) {
        double sign = conjugate ? -1 : 1;
        double sum = 0;
        for (int column = 0; column < x.length; column += 2) {
            double re = 0;
            double im = 0;
            for (int j = column, at = column * x.length / 2 + column; j < x.length; j += 2, at += x.length) {
                re += x[j] * lower[at] - sign * x[j + 1] * lower[at + 1];
                im += x[j] * lower[at + 1] + sign * x[j + 1] * lower[at];
            }
            sum += re * re + im * im;
        }
        return sum;
    }
}
