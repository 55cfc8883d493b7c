package org.twrelay.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.twrelay.ChannelUpdate;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.Relay;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.internal.radio.ForwardingRadio;
import org.twrelay.internal.dsp.Decibels;

/** Whatever damages the relay's samples, and wherever in a frame, it is back to normal a few frames later. */
class RelayRecoveryTest {
    private static final Frame FRAME = Frame.pilot(2048, 128, 8, true, 2);
    private static final int FRAMES = 34;
    private static final int FRAMES_TO_RECOVER = 5;

    /** Frame 21 calibrates, so that the pilots of slot 2 are damaged too. */
    private static final int CALIBRATION_INTERVAL_FRAMES = 20;

    enum Damage {
        NAN(random -> Float.NaN),
        INFINITY(random -> Float.POSITIVE_INFINITY),
        HUGE(random -> (float) (1e9 * random.nextGaussian())),
        CLIPPED(random -> random.nextBoolean() ? 1f : -1f),
        STUCK(random -> 0.6f),
        SILENCE(random -> 0f);

        final Function<SplittableRandom, Float> value;

        Damage(Function<SplittableRandom, Float> value) {
            this.value = value;
        }
    }

    private record Run(List<Counter> outcomes, double lastPowerDb, double framesInOutage) {}

    private static Run run(int antennas, int taps, Damage damage, long from, long to) {
        SimulatedTestbed testbed = new SimulatedTestbed(
                FRAME,
                new TestbedOptions(antennas, 1e6)
                        .levelsDb(30, -60)
                        .coherenceFrames(1e12)
                        .impairments(new TestbedOptions.Impairments(1, 0.5, 0, 0.001, 2, 2.4e9, 0)));
        SplittableRandom random = new SplittableRandom(from);
        Radio damaged = new ForwardingRadio(testbed) {
            @Override
            public int receive(SampleBlock block, int offset, int maxSamples) {
                int count = super.receive(block, offset, maxSamples);
                for (long time = Math.max(from, receivedTime()); time < Math.min(to, receivedTime() + count); time++) {
                    for (int m = 0; m < antennas; m++) {
                        block.set(
                                m,
                                offset + (int) (time - receivedTime()),
                                damage.value.apply(random),
                                damage.value.apply(random));
                    }
                }
                return count;
            }
        };
        List<Counter> outcomes = new ArrayList<>();
        List<Double> powers = new ArrayList<>();
        RelayOptions options = new RelayOptions()
                .warmUpFrames(0)
                .frameLimit(FRAMES)
                .taps(taps)
                .deskew(true)
                .removeDc(true)
                .predict(true)
                .outage(0.05)
                .calibrate(CALIBRATION_INTERVAL_FRAMES, -18)
                .addListener(new RelayListener() {
                    @Override
                    public void onUpdate(ChannelUpdate update) {
                        powers.add(update.power());
                    }

                    @Override
                    public void onFrame(long time, Counter outcome) {
                        outcomes.add(outcome);
                    }
                });
        long relayed = new Relay(damaged, FRAME, options).run().count(Counter.FRAMES_RELAYED);
        return new Run(outcomes, Decibels.of(powers.get(powers.size() - 1)), testbed.outage() * relayed);
    }

    @ParameterizedTest
    @EnumSource(Damage.class)
    void nothingIsPoisonedForGood(Damage damage) {
        SplittableRandom random = new SplittableRandom(damage.ordinal());
        for (int taps : new int[] {1, 9}) {
            int antennas = taps == 1 ? 2 : 4;
            Run clean = run(antennas, taps, damage, 0, 0);
            for (int trial = 0; trial < (taps == 1 ? 9 : 3); trial++) {
                int frame = trial % 3 == 2 ? CALIBRATION_INTERVAL_FRAMES + 1 : random.nextInt(6, 18);
                // Most of what the relay keeps comes from the preamble, so that is hit most.
                int place =
                        random.nextInt(trial % 3 == 0 ? FRAME.soundingWindow(1).end() : FRAME.periodSamples());
                long from = (long) frame * FRAME.periodSamples() + (trial == 3 ? 0 : place);
                int length = trial == 3 ? FRAME.periodSamples() : 1 << random.nextInt(11);
                Run run = run(antennas, taps, damage, from, from + length);

                String what = length + " samples from " + place + " of frame " + frame + ", with " + taps + " taps";
                assertThat(run.outcomes.subList(frame + FRAMES_TO_RECOVER, FRAMES))
                        .as(what)
                        .isSubsetOf(Counter.FRAMES_RELAYED, Counter.FRAMES_CALIBRATING);
                assertThat(run.lastPowerDb).as(what).isCloseTo(clean.lastPowerDb, within(1.0));
                assertThat(run.framesInOutage).as(what).isLessThanOrEqualTo(clean.framesInOutage + FRAMES_TO_RECOVER);
            }
        }
    }
}
