package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.channel.Feedback;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.linkadapt.LinkTargets;
import org.twrelay.solver.Status;

class AdaptiveBeamformerTest {
    private final RelayOptions options = new RelayOptions().targetsDb(8, 12);
    private final LinkTargets targets = new LinkTargets(3);

    /** The terminals report, a frame late, what the model gives less these losses. */
    private Scene play(Scene scene, int frames, double firstLossDb, double secondLossDb) {
        AdaptiveBeamformer beamformer = new AdaptiveBeamformer(scene.plan, BandBeamformer.of(scene.plan));
        Feedback feedback = new Feedback();
        for (int frame = 0; frame < frames; frame++) {
            beamformer.design(frame, scene.channels, feedback, targets, scene.weights);
            feedback.set(0, Decibels.of(scene.sinr(0)) - firstLossDb, 1);
            feedback.set(1, Decibels.of(scene.sinr(1)) - secondLossDb, 1);
        }
        return scene;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void withTheLoopOpenEachTerminalGetsItsTargetAndTheMargin(int taps) {
        Scene scene = play(new Scene(3, options.taps(taps).marginDb(2)), 3, 5, 5);
        assertThat(Decibels.of(scene.sinr(0))).isCloseTo(10, within(0.1));
        assertThat(Decibels.of(scene.sinr(1))).isCloseTo(14, within(0.1));
    }

    @Test
    void withTheLoopClosedEachLinkMakesUpItsOwnLoss() {
        Scene scene = play(new Scene(3, options.outage(0.05)), 40, 4, -3);
        assertThat(Decibels.of(scene.sinr(0)) - 4).isBetween(7.0, 8.0);
        assertThat(Decibels.of(scene.sinr(1)) + 3).isBetween(11.0, 12.0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theLoopDoesNotWindUpWhileThereIsNoPowerLeft(boolean mute) {
        play(new Scene(3, options.outage(0.05).maxPower(1e-4, mute)), 4, 4, 4);
        assertThat(targets.correctionDb(0)).isNotPositive();
        assertThat(targets.correctionDb(1)).isNotPositive();
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 1", "5, 0", "5, 1"})
    void atTheLimitALinkThatFitsKeepsItsTargetAndTheOtherGetsWhatIsLeft(int taps, int hopeless) {
        double enough = new Scene(3, options.taps(taps).targetsDb(8, 8))
                .design()
                .weights
                .power();
        options.outage(0.05).maxPower(enough, false).targetsDb(hopeless == 0 ? 25 : 5, hopeless == 1 ? 25 : 5);
        Scene scene = play(new Scene(3, options), 40, 2, 2);
        assertThat(Decibels.of(scene.sinr(1 - hopeless)) - 2).isBetween(4.0, 5.5);
        assertThat(Decibels.of(scene.sinr(hopeless))).isBetween(7.5, 20.0);
        assertThat(scene.weights.status()).isEqualTo(Status.LIMITED);
        assertThat(scene.antennaPowers().sum()).isCloseTo(enough, withinPercentage(0.5));
    }

    @Test
    void withTheLoopOpenBothTargetsFallByOneFactor() {
        Scene scene = play(new Scene(3, options.maxPower(1e-3, false).targetsDb(25, 5)), 1, 0, 0);
        assertThat(Decibels.of(scene.sinr(0) / scene.sinr(1))).isCloseTo(20, within(0.1));
    }

    @ParameterizedTest
    @CsvSource({"0, 0.1, 0, 1", "1, 0.1, 0, 0", "0, 0, 0.1, 0", "1, 0, 0.1, 1"})
    void aPredictionsErrorRaisesOnlyTheLinkThatPassesThatChannel(
            int terminal, double uplink, double downlink, int raised) {
        Scene scene = new Scene(3, options);
        scene.channels.errors().set(terminal, 0, uplink, downlink);
        play(scene, 1, 0, 0);
        assertThat(Decibels.of(scene.sinr(raised) / scene.problem.target(raised)))
                .isBetween(0.5, 3.1);
        assertThat(scene.sinr(1 - raised)).isCloseTo(scene.problem.target(1 - raised), withinPercentage(0.01));
    }
}
