package org.twrelay.internal.dsp;

/**
 * The highest point of a correlation, between its lags too: a search over the lags, and then bisection on a sinc
 * interpolation. One thread owns it.
 */
public final class CorrelationPeak {
    private double lag;
    private double re;
    private double im;

    /** Where the parabola through three evenly spaced values peaks, in steps from the middle one; 0 if it does not. */
    public static double ofParabola(double before, double here, double after, double mostSteps) {
        double curvature = 2 * here - before - after;
        return curvature > 0 ? Math.max(-mostSteps, Math.min(mostSteps, 0.5 * (after - before) / curvature)) : 0;
    }

    /** The place of the first of the largest values. */
    public static int indexOfLargest(double[] values, int count) {
        int best = 0;
        for (int k = 1; k < count; k++) {
            best = values[k] > values[best] ? k : best;
        }
        return best;
    }

    /** Takes the correlation at each lag, interleaved. */
    public void find(float[] correlation) {
        int best = 0;
        for (int j = 2; j < correlation.length; j += 2) {
            double power = ComplexVectors.squared(correlation[j], correlation[j + 1]);
            best = power > ComplexVectors.squared(correlation[best], correlation[best + 1]) ? j : best;
        }
        int position = best / 2 * FractionalDelay.STEPS;
        double highest = interpolate(correlation, position);
        for (int stride = FractionalDelay.STEPS / 2; stride > 0; stride /= 2) {
            double before = interpolate(correlation, position - stride);
            double after = interpolate(correlation, position + stride);
            if (Math.max(before, after) > highest) {
                position += after > before ? stride : -stride;
                highest = Math.max(before, after);
            }
        }
        interpolate(correlation, position);
        lag = (double) position / FractionalDelay.STEPS;
    }

    public double lag() {
        return lag;
    }

    public double re() {
        return re;
    }

    public double im() {
        return im;
    }

    public double power() {
        return re * re + im * im;
    }

    private double interpolate(float[] correlation, int position) {
        float[] taps = FractionalDelay.WIDEST.taps(position);
        int first = FractionalDelay.WIDEST.firstSample(position);
        re = 0;
        im = 0;
        for (int k = Math.max(0, -first); k < Math.min(taps.length, correlation.length / 2 - first); k++) {
            re += taps[k] * correlation[2 * (first + k)];
            im += taps[k] * correlation[2 * (first + k) + 1];
        }
        return power();
    }
}
