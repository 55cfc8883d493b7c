package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.FrequencyCorrelation;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Plan;

class WidebandChannelEstimatorTest {
    /** 30 dB over the noise, each at one antenna alone. */
    private static final double[] FIRST = {0.03, -0.01, 0, 0};

    private static final double[] SECOND = {0, 0, 0.01, 0.03};

    private final NoiseCovariance noise = Soundings.noise(1, 1);
    private Plan plan = Air.plan(2, Air.PILOT, new RelayOptions().taps(17));
    private SoundingEstimator estimator = new WidebandChannelEstimator(plan, 0);
    private long frame;

    private void use(Frame other, int taps) {
        plan = Air.plan(2, other, new RelayOptions().taps(taps));
        estimator = new WidebandChannelEstimator(plan, 0);
    }

    private ChannelEstimate hear(Air air, int frames) {
        IntStream.range(1, frames).forEach(k -> estimator.estimate(air.heard(frame++), noise));
        return estimator.estimate(air.heard(frame++), noise);
    }

    private Air paths(double first, double gain, double second) {
        return new Air(plan).pilot(0, first, FIRST).pilot(0, second, Air.times(SECOND, gain, 0));
    }

    /** From the slope of its phase over the middle of the band. */
    private double delayAt(int antenna, ChannelEstimate estimate) {
        FrequencyCorrelation slope = new FrequencyCorrelation(plan.band().spacing());
        for (int k = 8, at = 4 * k + 2 * antenna; k < plan.band().points() - 9; k++, at += 4) {
            slope.add(
                    Arrays.copyOfRange(estimate.channel, at, at + 2),
                    Arrays.copyOfRange(estimate.channel, at + 4, at + 6),
                    1);
        }
        return slope.meanDelaySamples();
    }

    @ParameterizedTest
    @CsvSource({"17, -5, 2.5", "17, 4, -3", "49, -8, 14", "49, 7, -7"})
    void twoPathsAreFoundAtEachFrequencyAboutTheirMeanDelay(int taps, double first, double second) {
        use(Air.PILOT, taps);
        double half = (second - first) / 2;
        ChannelEstimate estimate = hear(paths(first, 0.999, second), 1);
        double[] expected = Soundings.response(plan.band(), new double[][] {FIRST, SECOND}, -half, half);
        int edge = expected.length / 4 / 8 * 4;
        assertThat(Soundings.error(
                        Arrays.copyOfRange(estimate.channel, edge, expected.length - edge),
                        Arrays.copyOfRange(expected, edge, expected.length - edge)))
                .isLessThan(0.003);
    }

    @Test
    void theDirectionIsTheStrongerPathsAndExplainsItsShare() {
        ChannelEstimate estimate = hear(paths(0, 0.5, 4), 1);
        assertThat(Soundings.error(estimate.direction(), FIRST)).isLessThan(0.001);
        assertThat(estimate.explainedShare()).isCloseTo(0.8, within(0.01));
    }

    /** Two equal paths have a spread of half their distance, and the fit has 8 late lags. */
    @ParameterizedTest
    @CsvSource({"2.8, false", "3.6, true"})
    void pathsOutlastTheFitWhenFiveSpreadsDo(double apart, boolean outlasts) {
        assertThat(hear(paths(0, 1, apart), 1).outlastsFit()).isEqualTo(outlasts);
    }

    @Test
    void aMeanDelayThatWandersAsAPathFadesIsFollowedOver50Frames() {
        assertThat(delayAt(0, hear(paths(0, 1, 2), 1))).isCloseTo(-1, within(0.02));
        Air faded = paths(3, 0.5, 5);
        assertThat(delayAt(0, hear(faded, 1))).isCloseTo(-1, within(0.03));
        assertThat(delayAt(0, hear(faded, 49))).isCloseTo(-0.4 - 0.6 / Math.E, within(0.03));
    }

    @Test
    void aMeanDelayThatHasLeaptIsCentredAtOnce() {
        hear(paths(0, 1, 6), 1);
        assertThat(delayAt(0, hear(paths(0, 0.1, 6), 1))).isCloseTo(-0.06, within(0.03));
    }

    @Test
    void aNewChannelIsCentredAtOnce() {
        hear(paths(0, 1, 2), 1);
        assertThat(delayAt(0, hear(paths(0, -0.6, 2), 1))).isCloseTo(-2 * 0.36 / 1.36, within(0.03));
    }

    @Test
    void theReportIsReadThroughAnEchoAsStrongAsThePilotAndThroughAHit() {
        use(Air.REPORTING, 17);
        LinkReport report = Soundings.report(20, 12.5, 2);
        Air air = new Air(plan).sounding(0, report, -2, FIRST).sounding(0, report, 2, Air.times(FIRST, 0.9, 1));
        assertThat(hear(air, 4).report).usingRecursiveComparison().isEqualTo(report);
        assertThat(hear(air.source(Air.REPORTING.soundingWindow(0), SECOND), 1).report.sinrDb)
                .isEqualTo(12.5);
    }

    @Test
    void withNoSteadyChannelAHitSoundingIsUsedAndKnowsItsErrorUnlessItIsDrowned() {
        Frame.Window window = Air.PILOT.soundingWindow(0);
        hear(new Air(plan).pilot(0, 0, FIRST), 1);
        ChannelEstimate estimate = hear(new Air(plan).pilot(0, 0, FIRST).source(window, SECOND), 1);
        double error = 0;
        for (int k = 0; k < plan.band().points(); k++) {
            error += plan.band().weight(k)
                    * ComplexVectors.power(estimate.channel, 2 * k + 1)
                    / ComplexVectors.energy(FIRST);
        }
        assertThat(estimate.collided).isTrue();
        assertThat(estimate.heard).isTrue();
        assertThat(estimate.error).isCloseTo(error, withinPercentage(40));
        assertThat(hear(new Air(plan).pilot(0, 0, FIRST).source(window, Air.times(SECOND, 3, 0)), 1).heard)
                .isFalse();
    }

    @Test
    void whatTheFitLeavesBeyondTheNoiseIsDistortion() {
        SampleBlock slot = paths(0, 1, 2).noise(6 * Air.NOISE).heard(0);
        estimator.estimate(slot, noise);
        assertThat(estimator.examine(slot, noise, new double[0][])).isCloseTo(10.0 / 2000, withinPercentage(15));
    }
}
