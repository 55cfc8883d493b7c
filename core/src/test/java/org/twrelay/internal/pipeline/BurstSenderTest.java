package org.twrelay.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.twrelay.ChannelSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.Air;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.precoding.MeteredBlock;
import org.twrelay.solver.Problem;

class BurstSenderTest {
    private static final int TURN = Air.PILOT.turnSamples();

    /** One call of the radio, with the antenna that sent alone, or -1. */
    private record Sent(long time, int length, boolean ends, int alone) {}

    private final List<Sent> sent = new ArrayList<>();
    private final List<double[]> energies = new ArrayList<>();
    private final Counters counters = new Counters();
    private final RelayOptions options = new RelayOptions().backoffDb(0);
    private boolean broken;

    private final Radio radio = new Radio() {
        @Override
        public RadioInfo info() {
            return new RadioInfo(3, 1e6, SampleFormat.CF32, RadioInfo.Timing.LIVE);
        }

        @Override
        public int receive(SampleBlock block, int offset, int maxSamples) {
            return END;
        }

        @Override
        public long receivedTime() {
            return NEVER;
        }

        @Override
        public void transmit(SampleBlock block, boolean endOfBurst) {
            if (broken) {
                throw new IllegalStateException("unplugged");
            }
            keep(block, endOfBurst, -1);
        }

        @Override
        public void transmitAlone(SampleBlock block, int antenna) {
            keep(block, true, antenna);
        }

        private void keep(SampleBlock block, boolean ends, int alone) {
            sent.add(new Sent(block.time(), block.length(), ends, alone));
            energies.add(IntStream.range(0, 3)
                    .mapToDouble(m -> Samples.energy(block, m))
                    .toArray());
        }
    };

    private BurstSender sender() {
        return new BurstSender(Air.plan(3, Air.PILOT, options), radio, counters);
    }

    /** The first antenna has this constant value. */
    private static MeteredBlock block(long time, int length, float value) {
        SampleBlock samples = new SampleBlock(3, 100, SampleFormat.CF32);
        IntStream.range(0, length).forEach(n -> samples.set(0, n, value, 0));
        samples.setSpan(0, length);
        return new MeteredBlock(Air.plan(3, Air.PILOT, new RelayOptions()), 100, SampleFormat.CF32, true)
                .copy(samples, time);
    }

    @Test
    void blocksGoOutATurnLaterAndAnEmptyOneNotAtAll() {
        BurstSender sender = sender();
        assertThat(sender.send(block(0, 0, 0), false)).isNull();
        assertThat(sender.send(block(0, 100, 0.1f), false)).isNull();
        assertThat(sender.isOpen()).isTrue();
        assertThat(sender.send(block(100, 50, 0.1f), true)).isNull();
        sender.endBurst();
        assertThat(sent).containsExactly(new Sent(TURN, 100, false, -1), new Sent(TURN + 100, 50, true, -1));
    }

    @Test
    void aBurstThatIsCutShortIsEndedOnceWhereItStopped() {
        BurstSender sender = sender();
        assertThat(sender.send(block(0, 100, 0.1f), false)).isNull();
        assertThat(sender.send(block(100, 100, Float.NaN), false)).isEqualTo(Counter.FRAMES_NOT_FINITE);
        sender.endBurst();
        sender.endBurst();
        assertThat(sent).containsExactly(new Sent(TURN, 100, false, -1), new Sent(TURN + 100, 0, true, -1));
    }

    @Test
    void aBurstStaysOpenIfTheRadioThrowsAtItsEnd() {
        BurstSender sender = sender();
        broken = true;
        assertThatThrownBy(() -> sender.send(block(0, 100, 0.1f), true)).hasMessage("unplugged");
        assertThat(sender.isOpen()).isTrue();
    }

    @Test
    void aBlockMoreThanThreeDecibelsOverTheLimitIsHeldBack() {
        options.maxPower(0.01, false);
        assertThat(sender().send(block(0, 100, 0.145f), true)).isEqualTo(Counter.FRAMES_OVER_POWER);
        assertThat(sent).isEmpty();
        assertThat(sender().send(block(0, 100, 0.14f), true)).isNull();
        assertThat(sent).hasSize(1);
    }

    @Test
    void onlySaturatedSamplesThatAreSentAreCounted() {
        assertThat(sender().send(block(0, 70, 1.5f), true)).isNull();
        assertThat(sender().send(block(0, 100, 9), true)).isEqualTo(Counter.FRAMES_OVER_POWER);
        assertThat(counters.get(Counter.SAMPLES_CLIPPED)).isEqualTo(70);
    }

    @Test
    void withoutFramesASampleThatIsNotFiniteCostsOnlyItself() {
        RadioInfo recording = new RadioInfo(3, 1e6, SampleFormat.CF32, RadioInfo.Timing.RECORDED);
        options.channels(new ChannelSource() {
            @Override
            public long nextTime() {
                return Long.MAX_VALUE;
            }

            @Override
            public void advance(Problem problem) {}
        });
        Plan plan = Plan.of(recording, Frame.continuous(), options);
        SampleBlock samples = block(0, 100, 0.5f).block;
        samples.set(2, 40, 0, Float.NaN);
        MeteredBlock outgoing = new MeteredBlock(plan, 100, SampleFormat.CF32, false).copy(samples, 7);

        assertThat(new BurstSender(plan, radio, counters).send(outgoing, false)).isNull();
        assertThat(sent).containsExactly(new Sent(7, 100, false, -1));
        assertThat(energies.get(0)).containsExactly(99 * 0.25, 0, 0);
        assertThat(counters.get(Counter.SAMPLES_NOT_FINITE)).isEqualTo(1);
    }

    @Test
    void eachAntennaSendsItsCalibrationPilotAloneInItsOwnSegment() {
        options.calibrate(0, -20);
        sender().sendCalibrationPilots(9000, 1, 2, 0.5f);
        int length = Waveform.burstSamples(128);
        assertThat(sent)
                .containsExactly(
                        new Sent(9000 + TURN + 64, length, true, 1), new Sent(9000 + TURN + 576, length, true, 2));
        double energy = 0.25 * 0.01 * 256;
        assertThat(energies.get(0)).containsExactly(new double[] {0, energy, 0}, within(0.01));
        assertThat(energies.get(1)).containsExactly(new double[] {0, 0, energy}, within(0.01));
    }
}
