package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrequencyCorrelationTest {
    private static final double STEP = 1.0 / 64;

    private final FrequencyCorrelation correlation = new FrequencyCorrelation(STEP);

    private void addPath(double delaySamples, double power) {
        double phase = -2 * Math.PI * STEP * delaySamples;
        correlation.add(new double[] {0, 2}, new double[] {-2 * Math.sin(phase), 2 * Math.cos(phase)}, power / 4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-20, 0.4, 7})
    void onePathShowsItsDelayAndNoSpread(double delay) {
        addPath(11, 5);
        correlation.reset();
        addPath(delay, 3);
        assertThat(correlation.meanDelaySamples()).isCloseTo(delay, within(1e-9));
        assertThat(correlation.delaySpreadSamples()).isCloseTo(0, within(1e-6));
        assertThat(correlation.magnitude()).isCloseTo(3, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 4})
    void anExponentialProfileShowsItsTimeConstantAsTheSpread(double spread) {
        for (double t = 0.005; t < 20; t += 0.01) {
            addPath(t * spread, Math.exp(-t));
        }
        assertThat(correlation.delaySpreadSamples()).isCloseTo(spread, withinPercentage(0.1));
    }
}
