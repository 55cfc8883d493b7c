package org.twrelay.bridge.internal.sim;

/** Delay and gain on interleaved samples. It interpolates unlike the relay, so neither hides the other's error. */
final class Propagation {
    private static final int HALF_TAPS = 12;

    private final float[] taps = new float[2 * HALF_TAPS];

    /** Adds gain·in(n - delay) to out[n], for n from {@code from} up to {@code to}. */
    void add(float[] in, int inSamples, double delay, double gainRe, double gainIm, float[] out, int from, int to) {
        int whole = (int) Math.ceil(delay);
        double fraction = whole - delay;
        int count = fraction == 0 ? 1 : taps.length;
        int back = fraction == 0 ? whole : whole + HALF_TAPS - 1;
        for (int k = 0; k < count; k++) {
            double x = Math.PI * (k - HALF_TAPS + 1 - fraction);
            double blackman = 0.42 + 0.5 * Math.cos(x / HALF_TAPS) + 0.08 * Math.cos(2 * x / HALF_TAPS);
            taps[k] = fraction == 0 ? 1 : (float) (blackman * Math.sin(x) / x);
        }
        for (int n = Math.max(from, back - count); n < Math.min(to, inSamples + back); n++) {
            int first = n - back;
            float re = 0;
            float im = 0;
            for (int k = Math.max(0, -first), end = Math.min(count, inSamples - first); k < end; k++) {
                re += taps[k] * in[2 * (first + k)];
                im += taps[k] * in[2 * (first + k) + 1];
            }
            out[2 * n] += (float) (gainRe * re - gainIm * im);
            out[2 * n + 1] += (float) (gainRe * im + gainIm * re);
        }
    }
}
