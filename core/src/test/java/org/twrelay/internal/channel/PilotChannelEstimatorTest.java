package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Plan;

class PilotChannelEstimatorTest {
    private static final double[] CHANNEL = Air.channel(3, 1, 30);
    private static final double[] ELSEWHERE = Air.channel(3, 2, 30);
    private static final LinkReport REPORT = Soundings.report(20, 12.5, 2);

    private final NoiseCovariance noise = Soundings.noise(1, 1, 1);
    private Plan plan = Air.plan(3, Air.PILOT, new RelayOptions());
    private SoundingEstimator estimator = new PilotChannelEstimator(plan, 0);
    private long frame;

    private void use(Frame other) {
        plan = Air.plan(3, other, new RelayOptions());
        estimator = new PilotChannelEstimator(plan, 0);
    }

    private ChannelEstimate hear(Air air, int frames) {
        IntStream.range(1, frames).forEach(k -> estimator.estimate(air.heard(frame++), noise));
        return estimator.estimate(air.heard(frame++), noise);
    }

    private Air pilot(double late, double[] channel) {
        return new Air(plan).pilot(0, late, channel);
    }

    @ParameterizedTest
    @ValueSource(ints = {-7, -2, 0, 1, 5})
    void aPilotThatMovesIsFoundInTheSameFrameWithItsPhase(int late) {
        hear(pilot(0, CHANNEL), 2);
        assertThat(hear(pilot(late, CHANNEL), 1).channel).containsExactly(CHANNEL, within(2.5e-4));
    }

    @Test
    void aPathThatBecomesTheWeakerIsLeftForTheStronger() {
        hear(pilot(0, CHANNEL), 1);
        double[] found = hear(pilot(0, CHANNEL).pilot(0, 6, Air.times(ELSEWHERE, 1.15, 0)), 1).channel;
        assertThat(ComplexVectors.correlation(found, ELSEWHERE)).isCloseTo(1, within(0.05));
    }

    @Test
    void anotherSignalThatStaysInAPilotsPlaceIsNotTakenForTheTerminal() {
        Air air = new Air(plan).add(Waveform.burst(Waveform.symbols(Waveform.Code.PAYLOAD1, 64)), 136, CHANNEL);

        assertThat(IntStream.range(0, 15)).noneMatch(k -> hear(air, 1).heard);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-8, 0.5, 8})
    void theReportIsReadTenDecibelsOverTheNoiseAndForgottenWithTheTerminal(double late) {
        use(Air.REPORTING);
        ChannelEstimate estimate = hear(new Air(plan).sounding(0, REPORT, late, Air.channel(3, 1, 10)), 1);
        assertThat(estimate.report).usingRecursiveComparison().isEqualTo(REPORT);
        assertThat(estimate.energy()).isCloseTo(10 * Air.NOISE, withinPercentage(10));
        assertThat(hear(new Air(plan), 1).report.sinrDb).isNaN();
    }

    @Test
    void onAChannelThatMovesAHitSoundingIsSalvagedAndKnowsItsError() {
        double error = 0;
        double expected = 0;
        for (int k = 0; k < 80; k++) {
            double[] channel = Air.channel(3, 10 + k, 30);
            boolean hit = k % 4 == 3;
            Air air = pilot(0, channel).source(Air.PILOT.soundingWindow(0), Air.channel(3, k, hit ? 30 : -100));
            ChannelEstimate estimate = hear(air, 1);
            assertThat(estimate.collided).isEqualTo(hit);
            assertThat(estimate.heard).isTrue();
            assertThat(estimate.error > 0).isEqualTo(hit);
            error += hit ? ComplexVectors.distanceSquared(estimate.channel, channel) / (1000 * Air.NOISE) / 20 : 0;
            expected += estimate.error / 20;
        }
        // White noise as strong as the pilot, averaged over its 128 samples. The estimator allows for half as much
        // again.
        assertThat(error).isCloseTo(1.0 / 128, withinPercentage(45));
        assertThat(expected).isCloseTo(1.5 / 128, withinPercentage(12));
    }

    @Test
    void aSoundingThatIsDrownedIsNotHeard() {
        hear(pilot(0, CHANNEL), 4);
        ChannelEstimate estimate =
                hear(pilot(0, CHANNEL).source(Air.PILOT.soundingWindow(0), Air.channel(3, 2, 55)), 1);
        assertThat(estimate.collided).isTrue();
        assertThat(estimate.heard).isFalse();
    }

    /** The pilot averages an interferer of -10 dB away, but the window's energy would read 0.4 dB high. */
    @ParameterizedTest
    @CsvSource({"20, 4, true", "20, 20, true", "10, 4, false", "10, 20, false"})
    void anInterfererCountsFromAFiftiethOfTheTerminalsPower(double snrDb, int cleanFrames, boolean hit) {
        hear(pilot(0, CHANNEL), cleanFrames);
        assertThat(hear(pilot(0, CHANNEL).source(Air.PILOT.soundingWindow(0), Air.channel(3, 2, snrDb)), 1).collided)
                .isEqualTo(hit);
    }

    @Test
    void aHitOnTheReportAloneIsNoticedAndAShiftOfHalfASampleIsNone() {
        use(Air.REPORTING);
        hear(new Air(plan).sounding(0, REPORT, 0, CHANNEL), 4);
        int end = Air.REPORTING.soundingWindow(0).end();
        Air air = new Air(plan).sounding(0, REPORT, 0, CHANNEL);
        ChannelEstimate hit = hear(air.source(new Frame.Window(end - 80, end), Air.channel(3, 2, 33)), 1);
        assertThat(hit.collided).isTrue();
        assertThat(hit.report.sinrDb).isEqualTo(12.5);
        assertThat(hear(new Air(plan).sounding(0, REPORT, 0.5, CHANNEL), 1).collided)
                .isFalse();
    }

    @Test
    void afterASilenceAHitSoundingIsNotSalvagedUntilThereHasBeenACleanOne() {
        Air hit = pilot(0, CHANNEL).source(Air.PILOT.soundingWindow(0), ELSEWHERE);
        hear(pilot(0, CHANNEL), 20);
        hear(new Air(plan), 1);
        assertThat(hear(hit, 1).heard).isFalse();
        assertThat(hear(hit, 1).heard).isFalse();
        hear(pilot(0, CHANNEL), 1);
        assertThat(hear(hit, 1).heard).isTrue();
    }

    @Test
    void aSoundingThatWasDrownedIsNoSilence() {
        hear(pilot(0, CHANNEL), 20);
        assertThat(hear(pilot(0, CHANNEL).source(Air.PILOT.soundingWindow(0), Air.channel(3, 2, 55)), 1).heard)
                .isFalse();
        assertThat(hear(pilot(0, CHANNEL).source(Air.PILOT.soundingWindow(0), ELSEWHERE), 1).heard)
                .isTrue();
    }

    @Test
    void aNewEchoIsNoInterferer() {
        hear(pilot(0, CHANNEL), 20);
        assertThat(hear(pilot(0, CHANNEL).pilot(0, 4, Air.times(ELSEWHERE, 0.4, 0)), 1).collided)
                .isFalse();
    }

    static Stream<Arguments> timings() {
        Frame wide = Frame.pilot(1024, 64, 60, false);
        return Stream.of(
                Arguments.of(Air.PILOT, 3),
                Arguments.of(wide, 50),
                Arguments.of(wide, -50),
                Arguments.of(Air.KNOWN, 7),
                Arguments.of(Air.KNOWN, -7));
    }

    @ParameterizedTest
    @MethodSource("timings")
    void examiningGivesTheChannelAcrossTheBandAndTheShareOfDistortion(Frame layout, int late) {
        use(layout);
        double[][] paths = {CHANNEL, Air.times(ELSEWHERE, 0.5, 0)};
        SampleBlock slot = pilot(late, paths[0])
                .pilot(0, late + 3, paths[1])
                .noise(4 * Air.NOISE)
                .heard(0);
        double power = estimator.estimate(slot, noise).energy();
        double[][] across = new double[8][6];

        assertThat(estimator.examine(slot, noise, across)).isCloseTo(9 * Air.NOISE / power, withinPercentage(20));

        double error = 0;
        for (int k = 0; k < 8; k++) {
            double[] expected = Soundings.response(plan.checkedFrequencies()[k], paths, 0, 3);
            error += Soundings.error(across[k], expected) * ComplexVectors.energy(expected) / 8;
        }
        assertThat(error / power).isLessThan(0.01);
    }
}
