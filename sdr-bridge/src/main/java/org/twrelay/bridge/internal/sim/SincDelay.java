package org.twrelay.bridge.internal.sim;

import org.twrelay.bridge.internal.terminal.phy.Correlator;

/** Gain and delay, by a Blackman-windowed sinc. The relay's filter is another, so neither hides the other's error. */
final class SincDelay {
    /** The window's transition, 5.5/24 of the sample rate, then stays clear of the terminals' band of 0.675. */
    static final int HALF_TAPS = 12;

    private final Correlator correlator;
    private final float[] taps = new float[4 * HALF_TAPS];
    private final float[] delayed;

    /** For up to this many samples at a time. */
    SincDelay(int mostSamples) {
        correlator = new Correlator(mostSamples, 2 * HALF_TAPS);
        delayed = new float[2 * mostSamples];
    }

    /** The weight of a sample that lies this far from the point wanted. */
    static double interpolator(double distance) {
        double x = Math.PI * distance;
        double blackman = 0.42 + 0.5 * Math.cos(x / HALF_TAPS) + 0.08 * Math.cos(2 * x / HALF_TAPS);
        return distance == 0 ? 1 : Math.abs(distance) >= HALF_TAPS ? 0 : blackman * Math.sin(x) / x;
    }

    /** Adds gain·in(n - delay) to out[n], for n from {@code from} up to {@code to}. */
    void add(float[] in, int inSamples, double delay, double gainRe, double gainIm, float[] out, int from, int to) {
        int whole = (int) Math.floor(delay);
        float[] source = in;
        int shift = whole;
        int first = Math.max(from, whole);
        int end = Math.min(to, inSamples + whole);
        if (delay != whole) {
            for (int l = 0; l < 2 * HALF_TAPS; l++) {
                taps[2 * l] = (float) interpolator(whole + l - HALF_TAPS + 1 - delay);
            }
            correlator.convolve(in, inSamples, from - whole + HALF_TAPS - 1, taps, 2 * HALF_TAPS, to - from, delayed);
            source = delayed;
            shift = from;
            first = from;
            end = to;
        }
        for (int j = 2 * first, at = 2 * (first - shift); j < 2 * end; j += 2, at += 2) {
            out[j] += (float) (gainRe * source[at] - gainIm * source[at + 1]);
            out[j + 1] += (float) (gainRe * source[at + 1] + gainIm * source[at]);
        }
    }
}
