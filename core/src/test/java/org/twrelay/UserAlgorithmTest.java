package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.ejml.data.ZMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Status;

/** A user's beamformer and estimator inside the pipeline. */
class UserAlgorithmTest extends RelayFixture {
    private static final double[] FULL_RANK =
            new SplittableRandom(1).doubles(2 * M * M, -0.5, 0.5).toArray();

    private static boolean fullRank(Problem problem, ZMatrixRMaj a) {
        System.arraycopy(FULL_RANK, 0, a.data, 0, FULL_RANK.length);
        return true;
    }

    @Test
    void itsMatrixIsSentAsItIsAndTheWarmUpNeverCallsIt() {
        ScriptedRadio radio = live(3, RelayFixture::uplink);
        Relay relay = new Relay(
                radio,
                BLIND,
                options.beamformer(UserAlgorithmTest::fullRank).whiten(false).warmUpFrames(3));
        assertThat(relay.run().count(Counter.FRAMES_RELAYED)).isEqualTo(3);
        assertThat(relay.score().problems()).isEqualTo(3);
        assertThat(matrices.values()).allSatisfy(a -> assertThat(a.data).containsExactly(FULL_RANK, within(1e-12)));
        assertSentIsAy(radio, TURN);
    }

    @Test
    void aHugeGainReachesTheAirAtTheLimit() {
        ScriptedRadio radio = live(3, RelayFixture::uplink);
        options.maxPower(0.01, false).beamformer((problem, a) -> {
            Arrays.setAll(a.data, j -> 1e30 * FULL_RANK[j]);
            return true;
        });
        assertThat(new Relay(radio, BLIND, options).run().count(Counter.SOLVES_LIMITED))
                .isEqualTo(3);
        double power = radio.sent.subMap(TURN + 400L, (long) TURN + SLOT).values().stream()
                .mapToDouble(x -> {
                    double sum = 0;
                    for (float part : x) {
                        sum += part * part;
                    }
                    return sum;
                })
                .average()
                .orElseThrow();
        assertThat(power).isBetween(0.009, 0.011);
    }

    @Test
    void inTheBackgroundTheRadioNeverWaitsAndTheLastMatrixStands() {
        Semaphore mayAnswer = new Semaphore(0);
        AtomicReference<Thread> hasAnswered = new AtomicReference<>();
        AtomicInteger updates = new AtomicInteger();
        options.whiten(false).inBackground().beamformer((problem, a) -> {
            mayAnswer.acquireUninterruptibly();
            hasAnswered.set(Thread.currentThread());
            return fullRank(problem, a);
        });
        options.addListener(new RelayListener() {
            @Override
            public void onUpdate(ChannelUpdate update) {
                updates.incrementAndGet();
            }
        });
        // The first frame's answer comes just before the fourth frame, and no other ever does.
        ScriptedRadio radio = live(10, (antenna, time) -> {
            if (time == 3 * PERIOD && antenna == 0) {
                while (updates.get() < 3) {
                    LockSupport.parkNanos(100_000);
                }
                mayAnswer.release();
                while (hasAnswered.get() == null || hasAnswered.get().getState() != Thread.State.TIMED_WAITING) {
                    LockSupport.parkNanos(100_000);
                }
            }
            return uplink(antenna, time);
        });
        Relay relay = new Relay(radio, BLIND, options);
        RelayReport report = relay.run();
        mayAnswer.release();

        assertThat(report.count(Counter.FRAMES_INFEASIBLE)).isEqualTo(3);
        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(7);
        assertThat(relay.weightsAgeFrames().getMin()).isEqualTo(3);
        assertThat(relay.weightsAgeFrames().getMax()).isEqualTo(9);
        assertThat(matrices.lastEntry().getValue().data).containsExactly(FULL_RANK, within(1e-12));
        assertSentIsAy(radio, TURN);
    }

    @Test
    void aRecordingWaitsEvenForABeamformerInTheBackground() {
        ScriptedRadio radio = new ScriptedRadio(M, RadioInfo.Timing.RECORDED, 3 * PERIOD, RelayFixture::uplink);
        Relay relay = new Relay(radio, BLIND, options.inBackground().beamformer(UserAlgorithmTest::fullRank));
        assertThat(relay.run().count(Counter.FRAMES_RELAYED)).isEqualTo(3);
        assertThat(relay.weightsAgeFrames().getCount()).isZero();
    }

    @Test
    void aFailureInTheBackgroundEndsTheRun() {
        options.inBackground().beamformer((problem, a) -> {
            throw new RelayException("no more");
        });
        ScriptedRadio radio = live(Integer.MAX_VALUE, RelayFixture::uplink);
        assertThatThrownBy(new Relay(radio, BLIND, options)::run).hasMessage("no more");
        assertThat(radio.sent).isEmpty();
    }

    @Test
    void storedWeightsAreRefusedOnTheAir() {
        options.weights(time -> new WeightSource.Weights(Status.FAILED, List.of()));
        assertThatThrownBy(() -> new Relay(live(1, RelayFixture::uplink), BLIND, options))
                .hasMessageContaining("only for a recording");
    }

    @Test
    void anEstimatorSeesTheSamplesAndItsChannelIsSolvedFor() {
        List<Double> errors = new ArrayList<>();
        List<Double> matches = new ArrayList<>();
        options.terminalPowers(4, 1).estimator((sounding, h) -> {
            assertThat(sounding.time() % PERIOD)
                    .isEqualTo(BLIND.soundingWindow(sounding.terminal()).start());
            assertThat(sounding.pilot().data).hasSize(2 * 128).containsOnly(0);
            assertThat(sounding.noiseCovariance().getReal(2, 2)).isBetween(1e-6, 3e-6);
            errors.add(sounding.samples().getImag(2, 127) - uplink(2, sounding.time() + 127)[1]);
            double[] truth = channel(sounding.time() / PERIOD, sounding.terminal());
            matches.add(ComplexVectors.correlation(h.data, truth));
            ComplexVectors.copy(truth, h.data);
            h.data[0] = sounding.time() / PERIOD == 1 ? Double.NaN : h.data[0];
            return sounding.time() / PERIOD != 2;
        });
        RelayReport report = new Relay(live(4, RelayFixture::uplink), BLIND, options).run();
        assertThat(report.count(Counter.FRAMES_UNHEARD)).isEqualTo(2);
        assertThat(errors).hasSize(8).containsOnly(0.0);
        assertThat(matches).allMatch(match -> match > 0.999);
        assertThat(estimates).containsExactly(channel(0, 0), channel(3, 0));
    }
}
