package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;

class RelayTest extends RelayFixture {
    @Test
    void eachSlotGoesOutAsATimesYATurnLater() {
        ScriptedRadio radio = live(20, RelayFixture::uplink);
        radio.mostPerRead = 77;
        RelayReport report = new Relay(radio, BLIND, options).run();

        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(20);
        assertThat(radio.sent).hasSize(20 * SLOT);
        assertSentIsAy(radio, TURN);
        for (int frame = 0; frame < 20; frame++) {
            assertThat(ComplexVectors.correlation(estimates.get(frame), channel(frame, 0)))
                    .isNotNaN()
                    .isGreaterThan(0.999);
            assertThat(ComplexVectors.energy(estimates.get(frame)))
                    .isCloseTo(ComplexVectors.energy(channel(frame, 0)), withinPercentage(3));
        }
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void aChangesOnTheExactSampleThatTheCallerNames(Method method) {
        ArrayDeque<Long> times = new ArrayDeque<>(List.of(5L, 6L, 131L, 700L));
        options.solver(method, 32).targetsDb(0, 0).channels(new ChannelSource() {
            @Override
            public long nextTime() {
                return times.isEmpty() ? Long.MAX_VALUE : times.peek();
            }

            @Override
            public void advance(Problem problem) {
                long time = times.pop();
                problem.setChannels(channel(time, 0), channel(time, 1))
                        .setRelayNoise(1e-6)
                        .setTerminalNoises(1e-6, 1e-6);
            }
        });
        ScriptedRadio radio = new ScriptedRadio(M, RadioInfo.Timing.RECORDED, 1000, RelayFixture::uplink);
        new Relay(radio, Frame.continuous(), options).run();

        assertThat(matrices.keySet()).containsExactly(5L, 6L, 131L, 700L);
        assertThat(radio.sent).hasSize(995);
        assertSentIsAy(radio, 0);
    }

    static Stream<Arguments> gaps() {
        SplittableRandom random = new SplittableRandom(1);
        Stream<Arguments> edges = Stream.of(1, SLOT - 1, SLOT, PERIOD, PERIOD + 128)
                .flatMap(from -> Stream.of(1, PERIOD).map(length -> Arguments.of(from, length)));
        return Stream.concat(
                edges,
                Stream.generate(() -> Arguments.of(random.nextInt(1, 2 * PERIOD), random.nextInt(1, 2 * PERIOD)))
                        .limit(40));
    }

    @ParameterizedTest
    @MethodSource("gaps")
    void afterAGapTheRelayResumesAtTheNextWholeFrame(int from, int length) {
        ScriptedRadio radio = live(6, RelayFixture::uplink);

        radio.gaps.put((long) from, (long) from + length);
        RelayReport report = new Relay(radio, BLIND, options).run();

        long whole = IntStream.range(0, 6)
                .filter(frame -> frame * PERIOD + SLOT <= from || frame * PERIOD >= from + length)
                .count();
        assertThat(report.count(Counter.FRAMES)).isEqualTo(6);
        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(whole);
        assertThat(report.count(Counter.FRAMES_DAMAGED)).isEqualTo(6 - whole);
        assertThat(radio.sent.subMap((long) from + TURN, (long) from + length + TURN))
                .isEmpty();
        assertSentIsAy(radio, TURN);
    }

    @ParameterizedTest
    @ValueSource(floats = {Float.NaN, Float.POSITIVE_INFINITY, 1e30f})
    void aBadSampleMutesItsFrameAndNoOther(float bad) {
        Set<Long> times = Set.of(PERIOD + 50L, 3 * PERIOD + 150L, 5 * PERIOD + 900L);
        ScriptedRadio radio = new ScriptedRadio(
                M,
                RadioInfo.Timing.RECORDED,
                7 * PERIOD,
                (m, t) -> times.contains(t) ? new float[] {bad, 0} : uplink(m, t));
        RelayReport report = new Relay(radio, BLIND, options.blockSamples(0)).run();

        assertThat(report.count(Counter.FRAMES_NOT_FINITE)).isEqualTo(3);
        assertThat(radio.sent).hasSize(4 * SLOT);
        assertSentIsAy(radio, TURN);
    }

    @Test
    void noiseIsNeverAmplifiedInPlaceOfATerminal() {
        ScriptedRadio radio = live(200, (m, t) -> uplink(m, t % PERIOD < 250 ? t : t - t % PERIOD + SLOT + t % SLOT));
        RelayReport report = new Relay(radio, BLIND, options.leastSnrDb(-100)).run();

        assertThat(report.count(Counter.TERMINAL2_UNHEARD)).isEqualTo(200);
        assertThat(report.count(Counter.TERMINAL1_UNHEARD)).isZero();
        assertThat(radio.sent).isEmpty();
    }

    @Test
    void aBlindSoundingIsFoundWithinTheTimingWindow() {
        Frame early = Frame.blind(
                SLOT, TURN - SLOT, new Frame.Window(0, 90), new Frame.Window(95, 223), new Frame.Window(245, 373), 16);
        new Relay(live(1, RelayFixture::uplink), early, options).run();
        assertThat(ComplexVectors.energy(estimates.get(0)))
                .isCloseTo(ComplexVectors.energy(channel(0, 0)), withinPercentage(3));
    }

    @Test
    void aPayloadFarLouderThanItsSoundingIsCutOff() {
        ScriptedRadio radio = live(2, (m, t) -> t >= 600 && t < SLOT ? new float[] {0.9f, -0.9f * m} : uplink(m, t));
        RelayReport report = new Relay(radio, BLIND, options.maxPower(0.02, false)).run();

        assertThat(report.count(Counter.FRAMES_OVER_POWER)).isEqualTo(1);
        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(1);
        assertSentIsAy(radio, TURN);
    }

    @Test
    void onTheAirSamplesSaturateAndAreCounted() {
        ScriptedRadio radio = live(3, RelayFixture::uplink);
        RelayReport report = new Relay(radio, BLIND, options.targetsDb(60, 60).backoffDb(0)).run();

        long atFullScale = 0;
        for (float[] values : radio.sent.values()) {
            for (float value : values) {
                assertThat(value).isBetween(-1f, 1f);
                atFullScale += Math.abs(value) == 1 ? 1 : 0;
            }
        }
        assertThat(report.count(Counter.SOLVES_LIMITED)).isEqualTo(3);
        assertThat(report.count(Counter.SAMPLES_CLIPPED)).isPositive().isEqualTo(atFullScale);
    }

    @Test
    void theExactSolverStandsInForAHomotopyThatCannotFinish() {
        ScriptedRadio radio = new ScriptedRadio(1, RadioInfo.Timing.LIVE, 3 * PERIOD, RelayFixture::uplink);
        RelayReport report = new Relay(radio, BLIND, options.solver(Method.HOMOTOPY, 32)).run();
        assertThat(report.count(Counter.SOLVES_FALLBACK)).isEqualTo(3);
        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(3);
    }

    @Test
    void stoppingDrainsTheRing() {
        AtomicReference<Relay> relay = new AtomicReference<>();
        ScriptedRadio radio = live(1_000_000, (m, t) -> {
            if (t == 4 * PERIOD + 500) {
                relay.get().stop();
            }
            return uplink(m, t);
        });
        relay.set(new Relay(radio, BLIND, options.threading(threading, RelayOptions.Waiting.YIELD)));

        assertThat(relay.get().run().count(Counter.FRAMES_RELAYED)).isEqualTo(5);
        assertThat(radio.sent).hasSize(5 * SLOT);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aStageThatThrowsEndsTheRunWithItsCause(boolean inReceive) {
        RuntimeException cause = new IllegalStateException("broken");
        ScriptedRadio radio = live(1_000_000, (m, t) -> {
            if (inReceive && t == 3 * PERIOD) {
                throw cause;
            }
            return uplink(m, t);
        });
        options.addListener(new RelayListener() {
            @Override
            public void onFrame(long time, Counter outcome) {
                if (!inReceive) {
                    throw cause;
                }
            }
        });
        assertThatThrownBy(new Relay(radio, BLIND, options)::run)
                .isInstanceOf(RelayException.class)
                .hasCause(cause);
    }
}
