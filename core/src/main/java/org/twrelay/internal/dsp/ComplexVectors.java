package org.twrelay.internal.dsp;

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

    /** Adds x, times a complex factor, to a sum. */
    public static void addScaled(double[] x, double re, double im, double[] sum) {
        for (int j = 0; j < x.length; j += 2) {
            sum[j] += re * x[j] - im * x[j + 1];
            sum[j + 1] += re * x[j + 1] + im * x[j];
        }
    }

    /** Scales x to unit length. */
    public static void normalise(double[] x) {
        scale(x, 1 / Math.sqrt(energy(x)));
    }

    /** Turns x by a phase in radians. */
    public static void rotate(double[] x, double phase) {
        scale(x, Math.cos(phase), Math.sin(phase));
    }

    /** Takes out of x its part along a direction of any length. */
    public static void removeAlong(double[] direction, double[] x) {
        double energy = energy(direction);
        addScaled(direction, -innerRe(direction, x) / energy, -innerIm(direction, x) / energy, x);
    }

    /** Takes out of x its parts along some orthonormal vectors. */
    public static void removeAlong(double[][] basis, double[] x) {
        for (double[] unit : basis) {
            addScaled(unit, -innerRe(unit, x), -innerIm(unit, x), x);
        }
    }

    /** Multiplies x by a complex factor. */
    public static void scale(double[] x, double re, double im) {
        for (int j = 0; j < x.length; j += 2) {
            double turned = re * x[j] - im * x[j + 1];
            x[j + 1] = re * x[j + 1] + im * x[j];
            x[j] = turned;
        }
    }

    /** The product entry by entry, which may replace either factor. */
    public static void multiply(double[] x, double[] y, double[] product) {
        for (int j = 0; j < x.length; j += 2) {
            double re = x[j] * y[j] - x[j + 1] * y[j + 1];
            product[j + 1] = x[j] * y[j + 1] + x[j + 1] * y[j];
            product[j] = re;
        }
    }

    /** The real part of xᵀ·y, with no conjugate. */
    public static double productRe(double[] x, double[] y) {
        double sum = 0;
        for (int j = 0; j < x.length; j += 2) {
            sum += x[j] * y[j] - x[j + 1] * y[j + 1];
        }
        return sum;
    }

    /** The imaginary part of xᵀ·y. */
    public static double productIm(double[] x, double[] y) {
        double sum = 0;
        for (int j = 0; j < x.length; j += 2) {
            sum += x[j] * y[j + 1] + x[j + 1] * y[j];
        }
        return sum;
    }

    /** |xᵀ·y|². */
    public static double productPower(double[] x, double[] y) {
        return squared(productRe(x, y), productIm(x, y));
    }

    /** |x - y|². */
    public static double distanceSquared(double[] x, double[] y) {
        double sum = 0;
        for (int j = 0; j < x.length; j++) {
            sum += (x[j] - y[j]) * (x[j] - y[j]);
        }
        return sum;
    }

    /** The squared magnitude of one complex entry. */
    public static double power(double[] x, int entry) {
        return squared(x[2 * entry], x[2 * entry + 1]);
    }

    public static void copy(double[] from, double[] to) {
        System.arraycopy(from, 0, to, 0, to.length);
    }

    public static double squared(double re, double im) {
        return re * re + im * im;
    }
}
