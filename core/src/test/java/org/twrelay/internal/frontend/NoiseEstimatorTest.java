package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.kernel.Kernels;

class NoiseEstimatorTest {
    private static final Frame.Window QUIET = new Frame.Window(20, 148);

    /** 20 dB over the noise, and turned by a quarter from each antenna to the next. */
    private static final double[] SOURCE = {0.01, 0, 0, 0.01, -0.01, 0};

    private static final double[] ACROSS = {1, 0, 0, -1, 0, 0};

    private long frame;

    /** Something loud follows the quiet window. */
    private static Air air(int antennas) {
        return new Air(Air.plan(antennas, Air.PILOT.withSlot(464, 0), new RelayOptions()))
                .source(new Frame.Window(148, 160), Air.channel(antennas, 1, 40));
    }

    private static NoiseEstimator estimator(int antennas, boolean whiten) {
        return new NoiseEstimator(Kernels.named("java"), antennas, QUIET, whiten);
    }

    private NoiseEstimator hear(NoiseEstimator noise, Air air, int frames) {
        IntStream.range(0, frames).forEach(k -> noise.update(air.heard(frame++)));
        return noise;
    }

    @Test
    void aBeamHearsASourceByItsDirection() {
        NoiseCovariance noise =
                hear(estimator(3, true), air(3).source(QUIET, SOURCE), 30).covariance();
        assertThat(noise.powerAlong(Air.times(SOURCE, 100, 0))).isCloseTo(903 * Air.NOISE, withinPercentage(5));
        assertThat(noise.powerAlong(ACROSS)).isCloseTo(2 * Air.NOISE, withinPercentage(5));
    }

    @Test
    void withoutWhiteningEveryBeamHearsTheMeanAndEachAntennaStillShowsItsOwn() {
        NoiseEstimator noise = hear(estimator(3, false), air(3).source(QUIET, Air.only(2, SOURCE)), 30);
        assertThat(noise.covariance().powerAlong(ACROSS)).isCloseTo(2 * 103 * Air.NOISE / 3, withinPercentage(5));
        assertThat(noise.power(0)).isCloseTo(Air.NOISE, withinPercentage(5));
        assertThat(noise.power(2)).isCloseTo(101 * Air.NOISE, withinPercentage(5));
    }

    @ParameterizedTest
    @CsvSource({"5, 5", "0.2, 0.2", "3, 1.125", "0.33, 0.958"})
    void aJumpRestartsTheAverageAndALesserChangeJoinsItAsASixteenth(double change, double expected) {
        NoiseEstimator noise = hear(estimator(3, true), air(3), 20);
        double before = noise.floorPower();
        hear(noise, air(3).noise(change * Air.NOISE), 1);
        assertThat(noise.floorPower() / before).isCloseTo(expected, withinPercentage(change == expected ? 12 : 2));
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 15", "1, 35", "2, 20"})
    void interferersAreNotTakenForTheReceiversOwnNoise(int interferers, double overNoiseDb) {
        Air air = air(3);
        IntStream.range(0, interferers).forEach(k -> air.source(QUIET, Air.channel(3, k, overNoiseDb + 5)));
        assertThat(hear(estimator(3, true), air, 20).floorPower()).isCloseTo(Air.NOISE, withinPercentage(6));
    }

    @Test
    void underASourceWithNoNoiseTheFloorIs60DecibelsDown() {
        NoiseEstimator noise = hear(estimator(3, true), air(3).noise(1e-11).source(QUIET, SOURCE), 16);
        assertThat(noise.floorPower()).isCloseTo(1e-6 * noise.power(0), withinPercentage(1));
    }

    @Test
    void theLevelOfChanceCountsEverySampleInTheAverage() {
        NoiseCovariance expected = new NoiseCovariance(3);
        expected.set(CommonOps_ZDRM.identity(3), 5 * 128, true);
        assertThat(hear(estimator(3, true), air(3), 5).covariance().chanceLevel(100))
                .isEqualTo(expected.chanceLevel(100));
    }

    @ParameterizedTest
    @CsvSource({"8, 28", "16, 19"})
    void aLargeArrayMeasuresLessOftenOnceItsAverageIsFull(int antennas, int measured) {
        NoiseEstimator noise = estimator(antennas, true);
        Air air = air(antennas);
        assertThat(IntStream.range(0, 28)
                        .mapToDouble(k -> hear(noise, air, 1).power(0))
                        .distinct()
                        .count())
                .isEqualTo(measured);
    }
}
