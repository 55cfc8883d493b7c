package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.errorDb;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.power;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Option;
import org.twrelay.bridge.TestbedOptions;

class DistortionTest {
    private static Distortion with(Option<TestbedOptions, Double> option, double value) {
        return new Distortion(new Scenario(new TestbedOptions(1, 1e6).set(option, value)), new SplittableRandom(1));
    }

    @Test
    void byDefaultItChangesNothing() {
        float[] x = tone(50, 1, 0, 0.3);
        Distortion none = with(TestbedOptions.SNR_DB, 30);
        none.settle(x, 0, 50);
        none.mix(x, 0, 50);
        none.compress(x, 0, 50, 1);
        none.reflect(x, 0, 50);
        assertThat(x).isEqualTo(tone(50, 1, 0, 0.3));
    }

    @Test
    void aBurstRisesExponentially() {
        float[] x = tone(200, 1, 0, 0);
        with(TestbedOptions.SETTLING_SAMPLES, 10).settle(x, 5, 200);
        assertThat(power(x, 0, 5)).isOne();
        assertThat(Math.hypot(x[30], x[31])).isCloseTo(1 - 1 / Math.E, within(1e-6));
        assertThat(Math.toDegrees(Math.atan2(x[31], x[30]))).isCloseTo(30 / Math.E, within(1e-4));
    }

    @Test
    void phaseNoiseHasItsDeviationAndItsCorner() {
        float[] x = tone(40_000, 1, 0, 0);
        with(TestbedOptions.PHASE_NOISE_DEGREES, 5).mix(x, 0, 40_000);
        double[] phases = IntStream.range(0, 40_000)
                .mapToDouble(n -> Math.atan2(x[2 * n + 1], x[2 * n]))
                .toArray();
        double variance = Arrays.stream(phases).map(phase -> phase * phase).sum() / 40_000;
        double lagged = IntStream.range(8, 40_000)
                        .mapToDouble(n -> phases[n] * phases[n - 8])
                        .sum()
                / 40_000;
        assertThat(Math.toDegrees(Math.sqrt(variance))).isCloseTo(5, within(0.2));
        assertThat(lagged / variance).isCloseTo(Math.exp(-2 * Math.PI * 20e3 * 8e-6), within(0.04));
        assertThat(power(x, 0, 40_000)).isCloseTo(1, within(1e-4));
    }

    @Test
    void theImageIsAToneAtTheOppositeFrequency() {
        float[] x = tone(64, 1, 0, 0.4);
        with(TestbedOptions.IMAGE_DBC, -20).mix(x, 0, 64);
        mix(x, tone(64, 1, 0, 0.4), 0, -1, 0, 0);
        assertThat(errorDb(x, tone(64, 0.1, Math.atan2(x[1], x[0]), -0.4), 0, 64))
                .isLessThan(-100);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1, 10})
    void theAmplifierFollowsRappsFormula(double amplitude) {
        float[] x = tone(4, amplitude, 1, 1);
        with(TestbedOptions.AMPLIFIER_BACKOFF_DB, 10).compress(x, 0, 4, 0.1);
        double expected = amplitude / Math.pow(1 + Math.pow(amplitude, 4), 0.25);
        assertThat(errorDb(x, tone(4, expected, 1, 1), 0, 4)).isLessThan(-100);
    }

    @Test
    void theRippleIsTheGainThatAToneMeetsAndDipsByItsSetting() {
        Distortion distortion = with(TestbedOptions.CHAIN_RIPPLE_DB, 3);
        double least = 1;
        for (int k = -25; k < 25; k++) {
            float[] x = tone(8, 1, 0, 2 * Math.PI * k / 100);
            distortion.reflect(x, 0, 8);
            assertThat(Math.sqrt(power(x, 2, 8))).isCloseTo(distortion.ripple(k / 100.0), within(1e-5));
            least = Math.min(least, power(x, 2, 8));
        }
        assertThat(10 * Math.log10(least)).isCloseTo(-3, within(0.02));
    }
}
