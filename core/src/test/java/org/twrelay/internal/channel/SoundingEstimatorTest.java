package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Plan;

/** What every estimator has to do, whichever the plan chooses. */
@ParameterizedClass
@CsvSource({"PILOT, 1", "KNOWN, 1", "BLIND, 1", "PILOT, 9", "KNOWN, 9"})
class SoundingEstimatorTest {
    private static final double[] CHANNEL = Air.channel(3, 1, 30);

    private final Frame frame;
    private final RelayOptions options;
    private final NoiseCovariance noise = Soundings.noise(1, 1, 1);

    SoundingEstimatorTest(Frame.Sounding sounding, int taps) {
        frame = sounding == Frame.Sounding.PILOT ? Air.PILOT : sounding == Frame.Sounding.KNOWN ? Air.KNOWN : Air.BLIND;
        options = new RelayOptions().taps(taps);
    }

    private Plan plan() {
        return Air.plan(3, frame, options);
    }

    private Air sounded(int terminal, double lateSamples, double[] channel) {
        float[] burst = (frame.hasPilots() ? frame : Air.KNOWN).pilotSamples(terminal);
        return new Air(plan()).add(burst, frame.pilotStart(terminal) + lateSamples, channel);
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 0", "1, -8, 0", "0, 8, 0", "1, 3.5, 0", "0, 0, 0.008"})
    void theChannelIsFoundWhateverTheTerminalsTimingAndCarrier(int terminal, double late, double radiansASample) {
        SampleBlock slot =
                sounded(terminal, late, CHANNEL).turn(radiansASample, 0).heard(0);
        ChannelEstimate estimate = SoundingEstimator.of(plan(), terminal).estimate(slot, noise);
        assertThat(estimate.heard).isTrue();
        assertThat(estimate.collided).isFalse();
        assertThat(Soundings.error(estimate.direction(), CHANNEL)).isLessThan(1e-4);
        assertThat(estimate.explainedShare()).isBetween(0.998, 1.0);
    }

    @ParameterizedTest
    @CsvSource({"9.3, false", "10.7, true"})
    void aTerminalIsHeardFromTheLeastSnrUp(double snrDb, boolean heard) {
        options.leastSnrDb(10);
        SampleBlock slot = sounded(0, 0, Air.channel(3, 1, snrDb)).heard(0);
        assertThat(SoundingEstimator.of(plan(), 0).estimate(slot, noise).heard).isEqualTo(heard);
    }

    @Test
    void noiseAloneIsNeverHeardHoweverLowTheLeastSnr() {
        options.leastSnrDb(-100);
        SoundingEstimator estimator = SoundingEstimator.of(plan(), 0);
        Air air = new Air(plan());
        assertThat(IntStream.range(0, 20)).noneMatch(k -> estimator.estimate(air.heard(k), noise).heard);
    }

    @Test
    void anAntennaWithMoreNoiseThanSignalDoesNotLeadItAstray() {
        double[] channel = {0.01, 0, 0, 0.01, 0, 0};
        Air air = sounded(0, 0, channel).source(new Frame.Window(0, 1024), new double[] {0, 0, 0, 0, 0.02, 0});
        ChannelEstimate estimate = SoundingEstimator.of(plan(), 0).estimate(air.heard(0), Soundings.noise(1, 1, 401));
        assertThat(estimate.heard).isTrue();
        assertThat(Arrays.copyOf(estimate.direction(), 4))
                .satisfies(quiet -> assertThat(Soundings.error(quiet, Arrays.copyOf(channel, 4)))
                        .isLessThan(0.01));
    }

    @Test
    void theLastCleanSoundingOfASteadyChannelStandsInForOneThatWasHit() {
        SoundingEstimator estimator = SoundingEstimator.of(plan(), 0);
        Air air = sounded(0, 0, CHANNEL);
        IntStream.range(0, 4).forEach(k -> estimator.estimate(air.heard(k), noise));
        double[] clean = estimator.estimate(air.heard(4), noise).channel.clone();

        SampleBlock hit = sounded(0, 0, CHANNEL)
                .source(frame.soundingWindow(0), Air.channel(3, 2, 27))
                .heard(5);
        ChannelEstimate estimate = estimator.estimate(hit, noise);

        assertThat(estimate.heard).isTrue();
        assertThat(estimate.collided).isTrue();
        assertThat(estimate.channel).isEqualTo(clean);
        assertThat(estimate.error).isZero();
        assertThat(estimator.examine(hit, noise, new double[0][])).isNaN();
        assertThat(estimator.estimate(new Air(plan()).heard(6), noise).collided).isFalse();
    }
}
