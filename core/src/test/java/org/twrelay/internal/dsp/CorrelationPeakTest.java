package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CorrelationPeakTest {
    private final CorrelationPeak peak = new CorrelationPeak();

    /** What a signal over 0.6 of the rate gives on the channel 3 - 4j, with noise 60 dB under the peak. */
    private static float[] correlation(double lag) {
        SplittableRandom random = new SplittableRandom(1);
        float[] values = new float[2 * 41];
        for (int j = 0; j < values.length; j++) {
            double x = 0.6 * Math.PI * (j / 2 - lag) + 1e-9;
            double shape = Math.sin(x) / x * Math.exp(-x * x / 200);
            values[j] = (float) ((j % 2 == 0 ? 3 : -4) * shape + 0.0035 * random.nextGaussian());
        }
        return values;
    }

    @ParameterizedTest
    @ValueSource(doubles = {8.3, 19.51, 20, 20.07, 31.8})
    void aPeakIsFoundBetweenTheLagsWithItsValue(double lag) {
        peak.find(correlation(lag));
        assertThat(peak.lag()).isCloseTo(lag, within(0.01));
        assertThat(peak.re()).isCloseTo(3, within(0.015));
        assertThat(peak.im()).isCloseTo(-4, within(0.015));
        assertThat(peak.power()).isCloseTo(25, within(0.15));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4})
    void aLoneValueAtEitherEndIsThePeak(int lag) {
        float[] values = new float[2 * 5];
        values[2 * lag + 1] = 2;
        peak.find(values);
        assertThat(peak.lag()).isEqualTo(lag);
        assertThat(peak.im()).isCloseTo(2, within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"0.3, 0.3", "-1.5, -1.5", "5, 2", "-5, -2"})
    void aParabolasTopIsFoundAsFarAsIsAllowed(double top, double expected) {
        DoubleUnaryOperator parabola = x -> 7 - 3 * (x - top) * (x - top);
        assertThat(CorrelationPeak.ofParabola(
                        parabola.applyAsDouble(-1), parabola.applyAsDouble(0), parabola.applyAsDouble(1), 2))
                .isCloseTo(expected, within(1e-12));
    }

    @Test
    void aLineOrAValleyHasNoTop() {
        assertThat(CorrelationPeak.ofParabola(1, 2, 3, 2)).isZero();
        assertThat(CorrelationPeak.ofParabola(3, 1, 2, 2)).isZero();
    }

    @Test
    void theFirstOfTheLargestIsChosenAmongThoseCounted() {
        assertThat(CorrelationPeak.indexOfLargest(new double[] {1, 5, 2, 5, 9}, 4))
                .isEqualTo(1);
    }
}
