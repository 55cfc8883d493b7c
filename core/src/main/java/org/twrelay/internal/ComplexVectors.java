package org.twrelay.internal;

/** Sums over interleaved complex vectors. */
public final class ComplexVectors {
    private ComplexVectors() {}

    public static double energy(double[] x) {
        double re = 0;
        double im = 0;
        for (int j = 0; j < x.length; j += 2) {
            re += x[j] * x[j];
            im += x[j + 1] * x[j + 1];
        }
        return re + im;
    }

    /** The real part of xᴴ·y. */
    public static double innerRe(double[] x, double[] y) {
        double sum = 0;
        for (int j = 0; j < x.length; j += 2) {
            sum += x[j] * y[j] + x[j + 1] * y[j + 1];
        }
        return sum;
    }

    /** The imaginary part of xᴴ·y. */
    public static double innerIm(double[] x, double[] y) {
        double sum = 0;
        for (int j = 0; j < x.length; j += 2) {
            sum += x[j] * y[j + 1] - x[j + 1] * y[j];
        }
        return sum;
    }

    /** The squared cosine between two channels: 0 when orthogonal, 1 when parallel. */
    public static double correlation(double[] x, double[] y) {
        return squared(innerRe(x, y), innerIm(x, y)) / (energy(x) * energy(y));
    }

    public static void scale(double[] x, double factor) {
        for (int j = 0; j < x.length; j++) {
            x[j] *= factor;
        }
    }

    public static double squared(double re, double im) {
        return re * re + im * im;
    }
}
