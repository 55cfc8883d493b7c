package org.twrelay.internal.dsp;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Interpolation between samples: a filter for each step from one sample to the next. It never changes. */
public final class FractionalDelay {
    /** What the kernels' delay line holds. */
    public static final int MOST_TAPS = 24;

    /** A position is counted in this many steps a sample, which errs by -44.5 dB at worst over the widest band. */
    public static final int STEPS = 128;

    /** The share of the sample rate over which {@link #WIDEST} is flat. */
    public static final double WIDEST_BAND = 0.84;

    /** Kaiser-windowed sinc filters. */
    public static final FractionalDelay WIDEST = new FractionalDelay(FractionalDelay::kaiser);

    /** For whole samples only. */
    public static final FractionalDelay NONE = new FractionalDelay(fraction -> new double[] {1});

    /** Kaiser's formula gives 54 dB of stop band for this. */
    private static final double KAISER_BETA = 5;

    /** -57 dB: the mean error of {@link #WIDEST} over its band, halfway between two samples. */
    private static final double MOST_ERROR = 2e-6;

    /** As noise at -70 dB, well under that error. It keeps the gain small beyond a narrow band. */
    private static final double LOADING = 1e-7;

    private final float[][] filters = new float[STEPS][];

    private FractionalDelay(DoubleFunction<double[]> design) {
        for (int step = 0; step < STEPS; step++) {
            double[] taps = design.apply((double) step / STEPS);
            double sum = 0;
            for (double tap : taps) {
                sum += tap;
            }
            filters[step] = new float[taps.length];
            for (int k = 0; k < taps.length; k++) {
                filters[step][k] = (float) (taps[k] / sum);
            }
        }
    }

    /** The shortest filters that are as exact over this share of the sample rate as the widest are over theirs. */
    public static FractionalDelay over(double band) {
        for (int length = 2; band < WIDEST_BAND && length < MOST_TAPS; length += 2) {
            int taps = length;
            if (meanError(leastSquares(taps, 0.5, band), 0.5, band) <= MOST_ERROR) {
                return new FractionalDelay(fraction -> leastSquares(taps, fraction, band));
            }
        }
        return WIDEST;
    }

    public int length() {
        return filters[0].length;
    }

    /** The sample that the first tap for a position meets. */
    public int firstSample(int position) {
        return Math.floorDiv(position, STEPS) - (length() - 1) / 2;
    }

    /** The table's own array, not a copy. */
    public float[] taps(int position) {
        return filters[Math.floorMod(position, STEPS)];
    }

    private static double[] kaiser(double fraction) {
        double[] taps = new double[MOST_TAPS];
        for (int k = 0; k < taps.length; k++) {
            double x = distance(k, taps.length, fraction);
            double fromCentre = 2 * x / taps.length;
            taps[k] = sinc(x) * besselI0(KAISER_BETA * Math.sqrt(1 - fromCentre * fromCentre));
        }
        return taps;
    }

    /** Of the filters that pass a constant unchanged, the one with the least mean error over a band. */
    private static double[] leastSquares(int length, double fraction, double band) {
        DMatrixRMaj system = new DMatrixRMaj(length + 1, length + 1);
        DMatrixRMaj wanted = new DMatrixRMaj(length + 1, 1);
        for (int j = 0; j < length; j++) {
            for (int k = 0; k < length; k++) {
                system.set(j, k, j == k ? 1 + LOADING : sinc(band * (j - k)));
            }
            system.set(j, length, 1);
            system.set(length, j, 1);
            wanted.set(j, sinc(band * distance(j, length, fraction)));
        }
        wanted.set(length, 1);
        DMatrixRMaj taps = wanted.createLike();
        CommonOps_DDRM.solve(system, wanted, taps);
        return Arrays.copyOf(taps.data, length);
    }

    private static double meanError(double[] taps, double fraction, double band) {
        double error = 1;
        for (int j = 0; j < taps.length; j++) {
            error -= 2 * taps[j] * sinc(band * distance(j, taps.length, fraction));
            for (int k = 0; k < taps.length; k++) {
                error += taps[j] * taps[k] * sinc(band * (j - k));
            }
        }
        return error;
    }

    private static double distance(int tap, int length, double fraction) {
        int centre = (length - 1) / 2;
        return tap - centre - fraction;
    }

    private static double sinc(double x) {
        return x == 0 ? 1 : StrictMath.sin(Math.PI * x) / (Math.PI * x);
    }

    private static double besselI0(double x) {
        double term = 1;
        double sum = 1;
        for (int k = 1; k < 20; k++) {
            term *= x * x / (4 * k * k);
            sum += term;
        }
        return sum;
    }
}
