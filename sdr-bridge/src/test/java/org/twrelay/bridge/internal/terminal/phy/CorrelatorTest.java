package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.noise;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CorrelatorTest {
    private final SplittableRandom random = new SplittableRandom(1);
    private final Correlator correlator = new Correlator(60, 9);
    private final float[] x = noise(70, 1, random);
    private final float[] y = noise(21, 1, random);

    /** Adds x[at] times y[k] or its conjugate, where only 50 samples of x count. */
    private void addProduct(float[] sums, int entry, int at, int k, int sign) {
        if (at >= 0 && at < 50) {
            sums[2 * entry] += x[2 * at] * y[2 * k] - sign * x[2 * at + 1] * y[2 * k + 1];
            sums[2 * entry + 1] += x[2 * at + 1] * y[2 * k] + sign * x[2 * at] * y[2 * k + 1];
        }
    }

    @Test
    void bothMatchTheirSumsOverEitherEndWhateverCameBefore() {
        for (int from : new int[] {10, -4, 0, 35, -100, 10, 100}) {
            float[] expected = new float[2 * 9];
            IntStream.range(0, 9 * 21).forEach(j -> addProduct(expected, j % 9, from + j % 9 + j / 9, j / 9, -1));
            float[] sums = new float[2 * 9];
            correlator.correlate(x, 50, from, y, 21, 9, sums);
            assertThat(sums).containsExactly(expected, within(1e-4f));

            float[] filtered = new float[2 * 60];
            IntStream.range(0, 60 * 9).forEach(j -> addProduct(filtered, j / 9, from + j / 9 - j % 9, j % 9, 1));
            float[] result = new float[2 * 60];
            correlator.convolve(x, 50, from, y, 9, 60, result);
            assertThat(result).containsExactly(filtered, within(1e-4f));
        }
    }
}
