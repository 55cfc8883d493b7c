package org.twrelay.bridge.internal;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Interleaved signals and plain sums over them, which share no code with what they test. */
public final class TestSignals {
    private TestSignals() {}

    public static float[] noise(int count, double power, SplittableRandom random) {
        float[] x = new float[2 * count];
        for (int j = 0; j < x.length; j++) {
            x[j] = (float) (Math.sqrt(power / 2) * random.nextGaussian());
        }
        return x;
    }

    public static float[] qpsk(int count, SplittableRandom random) {
        float[] x = new float[2 * count];
        for (int j = 0; j < x.length; j++) {
            x[j] = (float) Math.sqrt(0.5) * (random.nextBoolean() ? 1 : -1);
        }
        return x;
    }

    /** amplitude·exp(j·(phase + n·step)). */
    public static float[] tone(int count, double amplitude, double phase, double step) {
        float[] x = new float[2 * count];
        for (int n = 0; n < count; n++) {
            x[2 * n] = (float) (amplitude * Math.cos(phase + n * step));
            x[2 * n + 1] = (float) (amplitude * Math.sin(phase + n * step));
        }
        return x;
    }

    /** Adds x[n - delay]·amplitude·exp(j·(phase + n·step)) to the sum, and returns that. */
    public static float[] mix(float[] sum, float[] x, int delay, double amplitude, double phase, double step) {
        for (int n = Math.max(0, delay); n < Math.min(sum.length / 2, x.length / 2 + delay); n++) {
            double re = amplitude * Math.cos(phase + n * step);
            double im = amplitude * Math.sin(phase + n * step);
            sum[2 * n] += (float) (re * x[2 * (n - delay)] - im * x[2 * (n - delay) + 1]);
            sum[2 * n + 1] += (float) (re * x[2 * (n - delay) + 1] + im * x[2 * (n - delay)]);
        }
        return sum;
    }

    /** A copy that is later by any number of samples, through a sinc under a Hann window. */
    public static float[] delayed(float[] x, double delay) {
        float[] y = new float[x.length];
        for (int l = (int) delay - 10; l <= (int) delay + 10; l++) {
            double d = Math.PI * (l - delay);
            double tap = (d == 0 ? 1 : Math.sin(d) / d) * (0.5 + 0.5 * Math.cos(d / 11));
            for (int j = Math.max(0, 2 * l); j < Math.min(x.length, x.length + 2 * l); j++) {
                y[j] += (float) (tap * x[j - 2 * l]);
            }
        }
        return y;
    }

    public static double power(float[] x, int from, int to) {
        return IntStream.range(2 * from, 2 * to).mapToDouble(j -> x[j] * x[j]).sum() / (to - from);
    }

    /** The mean power of x less what was expected. */
    public static double errorDb(float[] x, float[] expected, int from, int to) {
        return 10 * Math.log10(power(mix(x.clone(), expected, 0, -1, 0, 0), from, to));
    }
}
