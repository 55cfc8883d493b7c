package org.twrelay.internal.linkadapt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The loop around links whose SINR is a formula of its correction. Each report comes two frames late. */
class OuterLoopTest {
    private final OuterLoop loop = new OuterLoop(10, 0.05);
    private final SplittableRandom random = new SplittableRandom(1);
    private final Deque<Double> onTheirWay = new ArrayDeque<>();
    private long frame;
    private boolean limited;

    /** Returns each frame's SINR. */
    private double[] play(int frames, double lostShare, DoubleUnaryOperator sinrDb) {
        double[] heard = new double[frames];
        for (int k = 0; k < frames; k++, frame++) {
            if (onTheirWay.size() == 2) {
                double report = onTheirWay.remove();
                if (random.nextDouble() >= lostShare) {
                    loop.reported(frame - 2, report);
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
    void norAtThePowerLimit() {
        limited = true;
        play(100, 0, correction -> 2 + correction);
        assertThat(loop.correctionDb()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"-20, 10", "40, -10"})
    void itIsBounded(double sinrDb, double boundDb) {
        play(200, 0, correction -> sinrDb + correction);
        assertThat(loop.correctionDb()).isEqualTo(boundDb);
    }

    @Test
    void silenceAndReportsOfOtherFramesLeaveItWhereItWas() {
        play(60, 0, correction -> 7 + correction);
        double before = loop.correctionDb();
        play(300, 1, correction -> -20);
        loop.reported(frame - 40, -20);
        assertThat(loop.correctionDb()).isEqualTo(before);
        assertThat(play(10, 0, correction -> 7 + correction)[0]).isGreaterThan(9);
    }
}
