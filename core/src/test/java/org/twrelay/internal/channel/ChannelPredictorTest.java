package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;

/** Channels of sixteen rays, sounded 35 dB over the noise and with a carrier's phase that is new in each frame. */
class ChannelPredictorTest {
    private final SplittableRandom random = new SplittableRandom(1);
    private final double[] angles = random.doubles(2 * 4 * 16, 0, 2 * Math.PI).toArray();
    private final ChannelPredictor predictor = new ChannelPredictor(4);

    private double[] rays(double turns) {
        double[] channel = new double[8];
        for (int r = 0; r < 4 * 16; r++) {
            double phase = angles[2 * r] + 2 * Math.PI * turns * Math.cos(angles[2 * r + 1]);
            channel[2 * (r / 16)] += Math.cos(phase) / 4;
            channel[2 * (r / 16) + 1] += Math.sin(phase) / 4;
        }
        return channel;
    }

    /** The mean share of the channel that is missed 0.75 frames on, by the prediction and by the sounding. */
    private double[] errors(double turnsAFrame, int skipEvery) {
        double[] errors = new double[2];
        double[] predicted = new double[8];
        for (int frame = 1; frame <= 300; frame++) {
            double[] sounded = rays(turnsAFrame * frame);
            double phase = random.nextDouble(2 * Math.PI);
            ComplexVectors.scale(sounded, Math.cos(phase), Math.sin(phase));
            Arrays.setAll(sounded, j -> sounded[j] + 0.0126 * random.nextGaussian());
            if (frame % skipEvery != 0) {
                predictor.update(frame, sounded, true);
                predictor.at(0.75, predicted);
                double[] truth = rays(turnsAFrame * (frame + 0.75));
                errors[0] += frame > 30 ? (1 - ComplexVectors.correlation(predicted, truth)) / 270 : 0;
                errors[1] += frame > 30 ? (1 - ComplexVectors.correlation(sounded, truth)) / 270 : 0;
            }
        }
        return errors;
    }

    @ParameterizedTest
    @ValueSource(ints = {1000, 25})
    void atWalkingPaceItCutsTheErrorFivefoldWithSoundingsMissingToo(int skipEvery) {
        double[] errors = errors(0.116, skipEvery);
        assertThat(errors[0]).isLessThan(errors[1] / 5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 7.3})
    void itDoesNoHarmOnAStillChannelOrOneThatIsNewInEachFrame(double turnsAFrame) {
        double[] errors = errors(turnsAFrame, 1000);
        assertThat(errors[0]).isLessThan(1.001 * errors[1]);
    }

    /** Two rays that turn opposite ways by half a radian a frame, at a level far from 1. */
    private static double[] turning(double frames) {
        double cos = 0.01 * Math.cos(frames / 2);
        double sin = 0.01 * Math.sin(frames / 2);
        return new double[] {cos, sin, cos, -sin, 0, 0, 0, 0};
    }

    /** With noise at -44 dB, which is an error of 4e-5 on average. */
    private void sound(long frame, double[] channel, boolean trusted) {
        double[] sounded = Air.times(channel, 1, random.nextDouble(2 * Math.PI));
        Arrays.setAll(sounded, j -> sounded[j] + 3e-5 * random.nextGaussian());
        predictor.update(frame, sounded, trusted);
    }

    private void follow(int from, int to) {
        IntStream.rangeClosed(from, to).forEach(frame -> sound(frame, turning(frame), true));
    }

    private double errorAt(double frames, double[] truth) {
        double[] predicted = new double[8];
        predictor.at(frames, predicted);
        return Soundings.error(predicted, truth);
    }

    @Test
    void itPredictsOnceItHasFourSoundingsFourLessonsAndTwoResults() {
        follow(1, 9);
        assertThat(predictor.isUseful()).isFalse();
        assertThat(errorAt(0.5, turning(9))).isLessThan(1e-4);
        assertThat(predictor.errorAt(0.5)).isZero();
        follow(10, 10);
        assertThat(errorAt(0.5, turning(10.5))).isLessThan(2e-4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.25, 0.75, 1})
    void itFindsTheChannelAnywhereBeforeTheNextSounding(double frames) {
        follow(1, 40);
        assertThat(errorAt(frames, turning(40 + frames))).isLessThan(2e-4);
    }

    @Test
    void theErrorThatItExpectsIsTheOneThatItMakesOfTheNextSounding() {
        double made = 0;
        double expected = 0;
        follow(1, 100);
        for (int frame = 101; frame <= 300; frame++) {
            double[] predicted = new double[8];
            predictor.at(1, predicted);
            expected += predictor.errorAt(1);
            follow(frame, frame);
            made += errorAt(0, predicted);
        }
        assertThat(expected).isCloseTo(made, withinPercentage(15));
        // Lagrange's weight for the next sounding is 5/16 halfway to it.
        assertThat(predictor.errorAt(0.5) / predictor.errorAt(1)).isCloseTo(25.0 / 256, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"42, true", "43, true", "44, false", "40, false"})
    void twoMissingSoundingsAreBridgedButNotThreeNorAStepBack(int frame, boolean bridged) {
        follow(1, 40);
        follow(frame, frame);
        assertThat(predictor.isUseful()).isEqualTo(bridged);
        assertThat(errorAt(0.75, turning(frame + (bridged ? 0.75 : 0)))).isLessThan(0.001);
    }

    @Test
    void aNewChannelStandsAsItIsUntilItHasAPastOfItsOwn() {
        IntStream.rangeClosed(1, 40).forEach(frame -> sound(frame, turning(frame / 4.0), true));
        for (int frame = 41; frame <= 44; frame++) {
            assertThat(predictor.isUseful()).isEqualTo(frame == 41);
            sound(frame, turning(frame / 4.0 + 2), true);
            assertThat(errorAt(0, turning(frame / 4.0 + 2))).isLessThan(2e-4);
        }
    }

    @Test
    void aChannelThatStartsToMoveIsNotNewForEver() {
        IntStream.rangeClosed(1, 40).forEach(frame -> sound(frame, turning(40), true));
        follow(41, 120);
        assertThat(errorAt(0.75, turning(120.75))).isLessThan(0.002);
    }

    @Test
    void soundingsThatAreNotTrustedTeachNothing() {
        IntStream.rangeClosed(1, 40).forEach(frame -> sound(frame, turning(frame), false));
        assertThat(predictor.isUseful()).isFalse();
    }

    @Test
    void itFollowsAChangeOfLevelAndOfPace() {
        follow(1, 100);
        for (int frame = 101; frame <= 400; frame++) {
            sound(frame, Air.times(turning(2 * frame - 100), Math.pow(1.005, frame - 100), 0), true);
        }
        assertThat(errorAt(1, Air.times(turning(702), Math.pow(1.005, 301), 0))).isLessThan(1e-4);
        assertThat(predictor.errorAt(1)).isBetween(1e-7, 1e-4);
    }
}
