package org.twrelay.internal.linkadapt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The loop around links whose SINR is a formula of its correction. Reports come a few frames late. */
class OuterLoopTest {
    private OuterLoop loop = new OuterLoop(10, 0.05);
    private final SplittableRandom random = new SplittableRandom(1);
    private final Deque<Double> onTheirWay = new ArrayDeque<>();
    private long frame;
    private boolean limited;
    private int delayFrames = 2;

    /** Returns each frame's SINR. */
    private double[] play(int frames, double lostShare, DoubleUnaryOperator sinrDb) {
        double[] heard = new double[frames];
        for (int k = 0; k < frames; k++, frame++) {
            if (onTheirWay.size() == delayFrames) {
                double report = onTheirWay.remove();
                if (random.nextDouble() >= lostShare) {
                    loop.reported(frame - delayFrames, report);
                }
            }
            loop.designed(frame, limited);
            heard[k] = sinrDb.applyAsDouble(loop.correctionDb());
            onTheirWay.add(heard[k]);
        }
        return heard;
    }

    @ParameterizedTest
    @CsvSource({"4, 0", "4, 0.6", "-5, 0"})
    void itHoldsItsShareOfTheOutageWithLittleToSpare(double lossDb, double lostShare) {
        DoubleUnaryOperator link = correction -> 10 - lossDb + correction + 0.5 * random.nextGaussian();
        play(100, lostShare, link);
        double[] heard = play(5000, lostShare, link);
        assertThat(Arrays.stream(heard).filter(sinr -> sinr < 9).count() / 5000.0)
                .isBetween(0.002, 0.025);
        // At 9.98 dB, this scatter would give exactly 2.5%.
        assertThat(Arrays.stream(heard).average().orElseThrow()).isBetween(9.98, 10.6);
    }

    @Test
    void itArrivesWithinADozenFrames() {
        assertThat(play(12, 0, correction -> 5 + correction)[11]).isBetween(9.0, 11.0);
    }

    @Test
    void itDoesNotWindUpOnALinkThatPowerCannotHelp() {
        play(100, 0, correction -> 2);
        assertThat(loop.hasGivenUp()).isTrue();
        assertThat(loop.correctionDb()).isLessThan(1);
        assertThat(Arrays.stream(play(50, 0, correction -> 10 + correction))
                        .max()
                        .orElseThrow())
                .isLessThan(11);
        assertThat(loop.hasGivenUp()).isFalse();
    }

    @Test
    void itDoesNotWindUpAtThePowerLimit() {
        limited = true;
        play(100, 0, correction -> 2 + correction);
        assertThat(loop.correctionDb()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"-20, 10", "40, -10"})
    void itIsBounded(double sinrDb, double boundDb) {
        play(200, 0, correction -> sinrDb + correction);
        assertThat(loop.correctionDb()).isEqualTo(boundDb);
        assertThat(loop.hasGivenUp()).isEqualTo(boundDb > 0);
    }

    @Test
    void silenceAndReportsOfOtherFramesLeaveItWhereItWas() {
        play(60, 0, correction -> 7 + correction);
        double before = loop.correctionDb();
        play(300, 1, correction -> -20);
        loop.reported(frame - 40, -20);
        assertThat(loop.correctionDb()).isEqualTo(before);
        assertThat(play(10, 0, correction -> 7 + correction)[0]).isNotNaN().isGreaterThan(9);
    }

    /** A link that is this far under its target of 10 dB until it is corrected, and scatters. */
    private DoubleUnaryOperator link(double lossDb, double scatterDb) {
        return correction -> 10 - lossDb + correction + scatterDb * random.nextGaussian();
    }

    private static double outage(double[] sinrsDb) {
        return Arrays.stream(sinrsDb).filter(sinr -> sinr < 9).count() / (double) sinrsDb.length;
    }

    private static double mean(double[] sinrsDb) {
        return Arrays.stream(sinrsDb).average().orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"0.02, 1", "0.1, 1", "0.3, 1"})
    void eachLinkTakesAboutHalfOfTheOutageThatWasAsked(double asked, double scatterDb) {
        loop = new OuterLoop(10, asked);
        play(200, 0, link(2, scatterDb));
        assertThat(outage(play(10_000, 0, link(2, scatterDb)))).isBetween(0.3 * asked, 0.7 * asked);
    }

    @Test
    void aLinkThatScattersWidelyStaysUnderTheWholeOutage() {
        play(200, 0, link(2, 2));
        assertThat(outage(play(10_000, 0, link(2, 2)))).isBetween(0.015, 0.05);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4, 15})
    void reportsThatAreStillOnTheirWayDoNotMakeItOvershoot(int frames) {
        delayFrames = frames;
        double[] heard = play(8 * frames, 0, link(5, 0));
        assertThat(Arrays.stream(heard).max().orElseThrow()).isBetween(9.25, 10.0);
    }

    @ParameterizedTest
    @CsvSource({"2, 8", "3.5, 12", "6, 30"})
    void aLossThatComesToStayIsSoonMadeUp(double lossDb, int frames) {
        play(100, 0, link(-3, 0.1));
        play(frames, 0, link(lossDb - 3, 0.1));
        double[] heard = play(30, 0, link(lossDb - 3, 0.1));
        assertThat(outage(heard)).isZero();
        assertThat(mean(heard)).isLessThan(10);
    }

    @Test
    void powerThatIsNoLongerNeededIsGivenBackWithoutAnOutage() {
        play(100, 0, link(6, 0.1));
        assertThat(outage(play(60, 0, link(-2, 0.1)))).isZero();
        assertThat(mean(play(10, 0, link(-2, 0.1)))).isBetween(9.25, 10.0);
    }

    @Test
    void aLinkThatStartsFarTooHighComesDownWithinTwentyFrames() {
        assertThat(play(20, 0, link(-8, 0.1))[19]).isBetween(9.25, 10.5);
    }

    @Test
    void aFewLuckyFramesAtTheStartDoNotTalkItIntoAnOutage() {
        double outage = 0;
        for (int run = 0; run < 200; run++) {
            loop = new OuterLoop(10, 0.05);
            outage += outage(play(20, 0, link(-4, 2))) / 200;
        }
        assertThat(outage).isLessThan(0.025);
    }

    @Test
    void burstsThatSpoilAFifthOfTheFramesAreSoonOutshouted() {
        double outage = 0;
        for (int run = 0; run < 100; run++) {
            loop = new OuterLoop(10, 0.05);
            outage += outage(play(
                            100,
                            0,
                            correction ->
                                    link(random.nextDouble() < 0.2 ? 7 : 0, 0.3).applyAsDouble(correction)))
                    / 100;
        }
        assertThat(outage).isBetween(0.02, 0.09);
    }

    @Test
    void rareDeepFadesAreNotChased() {
        play(100, 0, link(2, 0.1));
        double undisturbedDb = mean(play(400, 0, link(2, 0.1)));
        double betweenFadesDb = 0;
        for (int fade = 0; fade < 20; fade++) {
            play(2, 0, link(20, 0.1));
            betweenFadesDb += mean(play(18, 0, link(2, 0.1))) / 20;
        }
        assertThat(betweenFadesDb).isCloseTo(undisturbedDb, within(0.2));
    }

    @Test
    void aClimbThatGainsNothingIsTakenBackAndSeldomTriedAgain() {
        play(100, 0, link(2, 0.1));
        double before = loop.correctionDb();
        double spentDb = 0;
        for (int k = 0; k < 2000; k++) {
            play(1, 0, correction -> 7 + 0.05 * random.nextGaussian());
            spentDb += (loop.correctionDb() - before) / 2000;
        }
        assertThat(before + spentDb).isBetween(0.0, 0.5);
    }

    /** Distortion holds this link under a ceiling, so only the first decibels of a correction gain anything. */
    @ParameterizedTest
    @CsvSource({"0.3, 0, -20, 0", "1, 0, -20, 0", "0.5, 0.5, -20, 0", "0.5, 0, -5, 3.33"})
    void underACeilingNoisyAndLostReportsDoNotFoolItIntoSpending(
            double scatterDb, double lostShare, double noiseDb, double worthDb) {
        double spentDb = 0;
        for (int run = 0; run < 20; run++) {
            loop = new OuterLoop(10, 0.05);
            DoubleUnaryOperator link = correction -> 7
                    - 10 * Math.log10(1 + Math.pow(10, (noiseDb - 2 * correction) / 10))
                    + scatterDb * random.nextGaussian();
            play(300, lostShare, link);
            for (int k = 0; k < 1000; k++) {
                play(1, lostShare, link);
                spentDb += loop.correctionDb() / 20_000;
            }
        }
        assertThat(spentDb).isCloseTo(worthDb, within(1.0));
    }

    @Test
    void aCeilingThatOnlyAThirdOfTheFramesFallUnderIsFoundToo() {
        play(1500, 0, correction -> 9.45 + 0.45 * random.nextGaussian());
        double spentDb = 0;
        for (int k = 0; k < 2000; k++) {
            play(1, 0, correction -> 9.45 + 0.45 * random.nextGaussian());
            spentDb += loop.correctionDb() / 2000;
        }
        assertThat(spentDb).isLessThan(1);
    }

    @Test
    void aClimbThatGainsSlowlyIsKept() {
        double[] heard = play(100, 0, correction -> 7.5 + 0.25 * correction);
        assertThat(heard[99]).isNotNaN().isGreaterThan(9);
        assertThat(loop.hasGivenUp()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"7.5, 20", "2, 20", "5.2, 300"})
    void aLinkThatWasGivenUpIsTriedAgainSoonIfItChangesAndLaterIfNot(double changedDb, int frames) {
        play(100, 0, correction -> 5);
        assertThat(loop.hasGivenUp()).isTrue();
        assertThat(play(frames, 0, correction -> changedDb + correction)[frames - 1])
                .isNotNaN()
                .isGreaterThan(9);
        assertThat(loop.hasGivenUp()).isFalse();
    }

    @Test
    void aLinkThatHoldsAtTheEndOfTheRangeIsNotGivenUp() {
        play(50, 0, link(10.7, 0));
        for (int k = 0; k < 200; k++) {
            play(1, 0, link(10.7, 0));
            assertThat(loop.hasGivenUp()).isFalse();
        }
    }

    @Test
    void aLinkWithPowerToSpareComesDownAtThePowerLimitToo() {
        limited = true;
        play(100, 0, link(-4, 0.1));
        assertThat(loop.correctionDb()).isLessThan(-4);
    }

    @Test
    void aRestartDropsWhatWasAddedAndTheReportsFromBeforeIt() {
        play(100, 0, link(5, 0.1));
        play(2, 0, link(7, 0.1));
        loop.restart();
        play(3, 0, link(0, 0.1));
        assertThat(loop.correctionDb()).isZero();
    }

    @Test
    void aRestartKeepsWhatWasSaved() {
        play(100, 0, link(-5, 0.1));
        double saved = loop.correctionDb();
        loop.restart();
        assertThat(loop.correctionDb()).isEqualTo(saved).isNegative();
    }
}
