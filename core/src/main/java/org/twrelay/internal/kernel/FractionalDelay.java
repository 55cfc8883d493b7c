package org.twrelay.internal.kernel;

import java.util.function.DoubleFunction;

/** Interpolation between samples: a filter for each step from one sample to the next. It never changes. */
public final class FractionalDelay {
    /** A position is counted in this many steps a sample. */
    public static final int STEPS = 128;

    /** The share of the sample rate over which {@link #WIDEST} is flat. */
    public static final double WIDEST_BAND = 0.84;

    /** Kaiser-windowed sinc filters. */
    public static final FractionalDelay WIDEST = new FractionalDelay(FractionalDelay::kaiser);

    /** For whole samples only. */
    public static final FractionalDelay NONE = new FractionalDelay(fraction -> new double[] {1});

    private static final double KAISER_BETA = 5;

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
        double[] taps = new double[Delays.MOST_TAPS];
        for (int k = 0; k < taps.length; k++) {
            double x = distance(k, taps.length, fraction);
            double fromCentre = 2 * x / taps.length;
            taps[k] = sinc(x) * besselI0(KAISER_BETA * Math.sqrt(1 - fromCentre * fromCentre));
        }
        return taps;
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
