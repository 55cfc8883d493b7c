package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.frontend.NoiseEstimator;
import org.twrelay.internal.plan.Plan;

class ChannelSounderTest {
    private static final double[][] CHANNELS = {Air.channel(2, 1, 36), Air.channel(2, 2, 30)};
    private static final double[] RATIOS = {0, 2, 0, 2};

    private final RelayOptions options = new RelayOptions().terminalPowers(4, 0.25);
    private final Counters counters = new Counters();
    private final Feedback feedback = new Feedback();
    private Plan plan = Air.plan(2, Air.PILOT, options);
    private ChannelSounder sounder = new ChannelSounder(plan, counters);
    private final ChannelState state = new ChannelState(plan);
    private final NoiseEstimator noise = new NoiseEstimator(plan.kernel(), 2, Air.PILOT.quiet(), true);
    private long frame;

    private boolean hear(Air air, int frames) {
        boolean heard = false;
        for (int k = 0; k < frames; k++) {
            SampleBlock slot = air.heard(frame++);
            noise.update(slot);
            heard = sounder.sound(slot, noise, RATIOS, state, feedback);
        }
        return heard;
    }

    private Air both() {
        return new Air(plan).pilot(0, -8, CHANNELS[0]).pilot(1, 8, CHANNELS[1]);
    }

    @Test
    void twoSoundingsAndTheNoiseMakeTheState() {
        assertThat(hear(both(), 16)).isTrue();
        for (int i = 0; i < 2; i++) {
            double gain = i == 0 ? 0.5 : 2;
            assertThat(state.uplink(i, 0)).containsExactly(Air.times(CHANNELS[i], gain, 0), within(3e-4 * gain));
            assertThat(state.downlink(i, 0))
                    .containsExactly(Air.times(state.uplink(i, 0), 2, Math.PI / 2), within(1e-12));
            assertThat(state.explainedShare(i)).isBetween(0.995, 1.0);
            assertThat(state.noisePower(i)).isCloseTo(Air.NOISE, withinPercentage(6));
            assertThat(state.problem().terminalNoise(i)).isCloseTo(Air.NOISE, withinPercentage(6));
            assertThat(sounder.estimator(i).estimate(both().heard(0), noise.covariance()))
                    .isSameAs(sounder.sounding(i));
        }
        assertThat(sounder.hasCollided()).isFalse();
        assertThat(counters).hasToString("");
    }

    @Test
    void theUsersNoisesAreTakenOverTheRelaysOwn() {
        sounder = new ChannelSounder(Air.plan(2, Air.PILOT, options.terminalNoises(3, 5)), counters);
        hear(both(), 1);
        assertThat(state.problem().terminalNoise(0)).isEqualTo(3);
        assertThat(state.problem().terminalNoise(1)).isEqualTo(5);
    }

    @Test
    void eachTerminalsReportBecomesItsFeedbackOnceForEachFrame() {
        plan = Air.plan(2, Air.REPORTING, options);
        sounder = new ChannelSounder(plan, counters);
        for (int age = 1; age <= 2; age++) {
            Air air = new Air(plan)
                    .sounding(0, Soundings.report(20, 7, age), 0, CHANNELS[0])
                    .sounding(1, Soundings.report(20, 9 + age, 3), 0, CHANNELS[1]);
            assertThat(hear(air, 1)).isTrue();
            assertThat(Double.isNaN(feedback.sinrDb(0))).isEqualTo(age == 2);
            assertThat(feedback.sinrDb(1)).isEqualTo(9 + age);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, terminal2_unheard 1", "1, terminal1_unheard 1"})
    void oneTerminalAloneMakesNoStateAndTheOtherIsCounted(int sending, String counted) {
        assertThat(hear(new Air(plan).pilot(sending, 0, CHANNELS[sending]), 1)).isFalse();
        assertThat(counters).hasToString(counted);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "1, 1", "0, 1"})
    void eachSoundingThatIsHitIsCounted(int first, int last) {
        hear(both(), 4);
        Frame.Window span = new Frame.Window(
                Air.PILOT.soundingWindow(first).start(),
                Air.PILOT.soundingWindow(last).end());
        assertThat(hear(both().source(span, Air.channel(2, 3, 33)), 1)).isTrue();
        assertThat(sounder.hasCollided()).isTrue();
        assertThat(counters.get(Counter.SOUNDINGS_HIT)).isEqualTo(last - first + 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void whatHitsOneSoundingWhileTheOtherIsMissingMayBeThatTerminalAndIsNotCounted(int hit) {
        hear(both(), 4);
        hear(
                new Air(plan).pilot(hit, 0, CHANNELS[hit]).source(Air.PILOT.soundingWindow(hit), Air.channel(2, 3, 33)),
                1);
        assertThat(sounder.hasCollided()).isTrue();
        assertThat(counters.get(Counter.SOUNDINGS_HIT)).isZero();
    }
}
