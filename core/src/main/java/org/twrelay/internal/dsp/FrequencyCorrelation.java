package org.twrelay.internal.dsp;

/**
 * The correlation of a channel between neighbouring frequencies. Its phase gives the paths' mean delay, and its size
 * their spread, as for an exponential profile. One thread owns it.
 */
public final class FrequencyCorrelation {
    private final double step;
    private double re;
    private double im;
    private double power;

    /** For frequencies that are this many cycles a sample apart. */
    public FrequencyCorrelation(double step) {
        this.step = step;
    }

    public void reset() {
        re = 0;
        im = 0;
        power = 0;
    }

    /** Takes the channel vectors at one frequency and at the next. */
    public void add(double[] lower, double[] upper, double weight) {
        re += weight * ComplexVectors.innerRe(lower, upper);
        im += weight * ComplexVectors.innerIm(lower, upper);
        power += weight * (ComplexVectors.energy(lower) + ComplexVectors.energy(upper)) / 2;
    }

    public double magnitude() {
        return Math.sqrt(re * re + im * im);
    }

    public double meanDelaySamples() {
        return -Math.atan2(im, re) / (2 * Math.PI * step);
    }

    /** The root mean square about the mean. */
    public double delaySpreadSamples() {
        return Math.sqrt(Math.max(0, power * power / (re * re + im * im) - 1)) / (2 * Math.PI * step);
    }
}
