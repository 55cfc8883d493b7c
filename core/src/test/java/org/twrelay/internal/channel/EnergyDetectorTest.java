package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Plan;

/** A burst of 256 samples with unit power, in a window of 512. */
class EnergyDetectorTest {
    private static final double[] DIRECTION = {0, 3, 4, 0};

    private final Plan plan = Air.plan(2, Air.BLIND, new RelayOptions().leastSnrDb(-20));
    private final NoiseCovariance noise = Soundings.noise(1, 1);
    private final EnergyDetector detector = new EnergyDetector(plan, 512, 256);

    private Air burst(double snr) {
        return new Air(plan).add(Air.KNOWN.pilotSamples(0), 200, channel(snr));
    }

    private static double[] channel(double snr) {
        return Air.times(DIRECTION, Math.sqrt(snr * Air.NOISE) / 5, 0);
    }

    @Test
    void theBurstsPowerIsWhatTheWindowHoldsBeyondTheNoise() {
        detector.load(burst(6).heard(0), 100);
        double[] direction = DIRECTION.clone();
        assertThat(detector.burstPower(noise)).isCloseTo(6 * Air.NOISE, withinPercentage(8));
        assertThat(detector.detects(direction, noise)).isTrue();
        assertThat(detector.snr).isCloseTo(6, withinPercentage(8));
        assertThat(detector.scale(direction, noise)).isBetween(0.96, 1.0);
        assertThat(Soundings.error(direction, channel(6))).isLessThan(0.002);
    }

    /** Chance reaches 1.2 times the noise here, and the bar is half as high again. */
    @ParameterizedTest
    @CsvSource({"1.3, false", "1.9, true"})
    void aBurstHasToStandClearOfChance(double snr, boolean detected) {
        detector.load(burst(snr).heard(0), 100);
        assertThat(detector.detects(DIRECTION, noise)).isEqualTo(detected);
    }

    @Test
    void powerFromAnotherDirectionLowersTheShareAndNotTheSnr() {
        double[] across = Air.times(new double[] {0, 4, -3, 0}, Math.sqrt(10 * Air.NOISE) / 5, 0);
        detector.load(burst(30).add(Air.KNOWN.pilotSamples(1), 300, across).heard(0), 100);
        detector.detects(DIRECTION, noise);
        assertThat(detector.snr).isCloseTo(30, withinPercentage(4));
        assertThat(detector.scale(DIRECTION.clone(), noise)).isCloseTo(0.75, within(0.02));
    }
}
