package org.twrelay.bridge.internal.sim;

import java.util.SplittableRandom;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.Decibels;

/** A mismatch within a chain, which sends a weak copy of the signal a little later, and so makes its gain ripple. */
final class Reflection {
    private static final int DELAY_SAMPLES = 2;

    private final double amplitude;
    private final double phase;

    Reflection(Scenario scenario, SplittableRandom random) {
        amplitude = 1 - Decibels.toAmplitude(-scenario.get(TestbedOptions.CHAIN_RIPPLE_DB));
        phase = random.nextDouble(2 * Math.PI);
    }

    void addTo(float[] x, int from, int to) {
        float re = (float) (amplitude * Math.cos(phase));
        float im = (float) (amplitude * Math.sin(phase));
        for (int j = 2 * to - 2, earlier = j - 2 * DELAY_SAMPLES;
                amplitude > 0 && earlier >= 2 * from;
                j -= 2, earlier -= 2) {
            x[j] += re * x[earlier] - im * x[earlier + 1];
            x[j + 1] += re * x[earlier + 1] + im * x[earlier];
        }
    }

    /** The size of its gain at a frequency. */
    double gain(double frequency) {
        return Math.sqrt(
                1 + amplitude * amplitude + 2 * amplitude * Math.cos(phase - 2 * Math.PI * frequency * DELAY_SAMPLES));
    }
}
