package org.twrelay.app.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The reference values are from SciPy 1.10's {@code stats.beta}, {@code stats.t} and {@code stats.binom}. */
class EstimateTest {
    @ParameterizedTest
    @CsvSource({
        "3 0 10 5 2 7, 100 98 100 90 100 100, 0.04591836734693878, 0.015460697918323394, 0.10253827016521842",
        "2 0 0 5 1 0, 4e8 4e8 4e8 4e8 4e8 4e8, 3.3333333333333334e-09, 2.742711010714757e-10, 1.3690195268908547e-08",
        "0 0 0 100 0 0, 100 100 100 100 100 100, 0.16666666666666666, 0.00421074451448947, 0.6412345789976748",
        "1 1 1 1 1 1, 100 100 100 100 100 100, 0.01, 0.0024212881985041603, 0.026935167955443273",
        "30 0, 100 0, 0.3, 2.3147582804870297e-06, 0.9961533468244502"
    })
    void aShareHasKornAndGraubardsInterval(String failures, String trials, double share, double low, double high) {
        Estimate estimate = share(numbers(failures), numbers(trials));
        assertThat(estimate.value()).isCloseTo(share, withinPercentage(1e-9));
        assertThat(estimate.low()).isCloseTo(low, withinPercentage(1e-3));
        assertThat(estimate.high()).isCloseTo(high, withinPercentage(1e-3));
    }

    @Test
    void withNoFailuresOrNothingElseEachSeedIsOneTrial() {
        double[] frames = DoubleStream.generate(() -> 1000).limit(20).toArray();
        Estimate none = share(new double[20], frames);
        assertThat(none.low()).isZero();
        assertThat(none.high()).isCloseTo(1 - Math.pow(0.025, 1.0 / 20), within(1e-12));
        Estimate all = share(frames, frames);
        assertThat(all.low()).isCloseTo(Math.pow(0.025, 1.0 / 20), within(1e-12));
        assertThat(all.high()).isOne();
        assertThat(share(new double[2], new double[2]).high()).isNaN();
    }

    /** Each seed's own share is exponential about 5%. An interval over the frames would be far too narrow. */
    @Test
    void theIntervalCoversTheTruthThoughASeedsFramesFailTogether() {
        SplittableRandom random = new SplittableRandom(1);
        double[] frames = DoubleStream.generate(() -> 200).limit(20).toArray();
        long covered = IntStream.range(0, 400)
                .mapToObj(trial -> share(
                        DoubleStream.generate(() -> 0.05 * random.nextExponential())
                                .limit(20)
                                .map(own -> (double)
                                        random.doubles(200).filter(u -> u < own).count())
                                .toArray(),
                        frames))
                .filter(estimate -> estimate.low() < 0.05 && 0.05 < estimate.high())
                .count();
        assertThat(covered / 400.0).isBetween(0.92, 0.99);
    }

    @Test
    void aMeanHasStudentsIntervalFromTwoSeedsOn() {
        Estimate mean = Estimate.mean(numbers("1.5 2.25 NaN 0.5 4 3"));
        assertThat(new double[] {mean.value(), mean.low(), mean.high()})
                .containsExactly(new double[] {2.25, 0.5783586836467893, 3.9216413163532104}, within(1e-7));
        assertThat(Estimate.mean(numbers("3"))).isEqualTo(new Estimate(3, Double.NaN, Double.NaN));
        assertThat(Estimate.mean(numbers("NaN")).value()).isNaN();
        assertThat(Estimate.meanOfPositive(numbers("1 9")).low()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"5, NaN, NaN", "6, 1, 6", "20, 6, 15", "100, 40, 61"})
    void aMedianLiesBetweenTwoOrderStatistics(int seeds, double low, double high) {
        double[] falling = IntStream.range(0, seeds).mapToDouble(k -> seeds - k).toArray();
        assertThat(Estimate.median(falling)).isEqualTo(new Estimate((seeds + 1) / 2.0, low, high));
    }

    @Test
    void aSeedWithNoFigureRaisesTheMedian() {
        assertThat(Estimate.median(numbers("NaN 1 2")).value()).isEqualTo(2);
    }

    private static Estimate share(double[] failures, double[] trials) {
        return Estimate.share(
                IntStream.range(0, trials.length)
                        .mapToDouble(k -> failures[k] / trials[k])
                        .toArray(),
                trials);
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
    }
}
