package org.twrelay.internal.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;

class PayloadPowerMeterTest {
    private final Receiver receiver = new Receiver();
    private final PayloadPowerMeter meter = new PayloadPowerMeter(receiver.plan, receiver.frontEnd);

    private void start(SampleBlock slot) {
        receiver.sound(slot);
        meter.start(
                slot.time(), receiver.sounder.sounding(0), receiver.sounder.sounding(1), receiver.noise.covariance());
    }

    /** Each slot comes in blocks whose edges fall anywhere. */
    private void watch(int frames, IntFunction<Air> air) {
        SampleBlock block = new SampleBlock(3, 333, SampleFormat.CF32);
        for (int frame = 0; frame < frames; frame++) {
            SampleBlock slot = air.apply(frame).heard(frame);
            start(slot);
            for (int from = 0; from < slot.length(); from += block.capacity()) {
                block.setSpan(slot.time() + from, Math.min(block.capacity(), slot.length() - from));
                block.copyFrom(slot, from, 0, block.length());
                meter.observe(block);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "0.25, 1", "1, 0.5", "2, 2"})
    void itFindsEachPayloadsLevelAndNothingElseOnAStillChannel(double first, double second) {
        watch(12, frame -> receiver.payloads(first, second));
        assertThat(meter.level[0]).isCloseTo(first, withinPercentage(6));
        assertThat(meter.level[1]).isCloseTo(second, withinPercentage(6));
        assertThat(meter.interference).containsOnly(0);
        assertThat(meter.change(0, 3000)).isLessThan(0.005);
    }

    @Test
    void aTerminalThatSendsNoPayloadIsNotTakenForAWeakOne() {
        watch(3, frame -> receiver.payloads(0, 0.5));
        assertThat(meter.level[0]).isEqualTo(1);
        assertThat(meter.level[1]).isLessThan(0.6);
    }

    @ParameterizedTest
    @ValueSource(ints = {700, 2000, 3600})
    void aShortBurstFromATerminalsDirectionCountsByItsMeanPowerAgainstThatOneAlone(int start) {
        Frame.Window burst = new Frame.Window(start, start + 200);
        watch(3, frame -> receiver.payloads(1, 1).source(burst, Air.times(receiver.channels[1], 10, 1)));
        assertThat(meter.interference[1])
                .isCloseTo(100.0 * burst.length() / Receiver.PAYLOAD.length(), withinPercentage(20));
        assertThat(meter.interference[0]).isZero();
        assertThat(meter.level[1]).isCloseTo(1, withinPercentage(10));
    }

    @Test
    void aChannelThatMovesWithinTheSlotIsFoundFromThePowerAlone() {
        int step = Receiver.PAYLOAD.length() / 16;
        // Over the payload, the first channel moves in a straight line by a twentieth of its power.
        watch(64, frame -> {
            Air air = receiver.pilots().source(Receiver.PAYLOAD, receiver.channels[1]);
            for (int k = 0, start = Receiver.PAYLOAD.start(); k < 16; k++, start += step) {
                double[] moved = receiver.channels[0].clone();
                ComplexVectors.addScaled(Air.channel(3, 100 + frame, 17), k / 16.0, 0, moved);
                air.source(new Frame.Window(start, start + step), moved);
            }
            return air;
        });
        assertThat(meter.change(0, 16 * step)).isCloseTo(0.05, withinPercentage(40));
        assertThat(meter.change(0, 8 * step)).isCloseTo(0.05 / 4, withinPercentage(40));
    }

    @Test
    void aPayloadThatEndsEarlyIsNoMovement() {
        watch(
                12,
                frame -> receiver.pilots()
                        .source(Receiver.PAYLOAD, receiver.channels[1])
                        .source(
                                new Frame.Window(Receiver.PAYLOAD.start(), 2600 + 400 * (frame % 3)),
                                receiver.channels[0]));
        assertThat(meter.change(0, 3000)).isZero();
    }

    @Test
    void aSlotThatIsCutShortOrNotFiniteChangesNothing() {
        SampleBlock slot = receiver.payloads(0.5, 0.5).heard(0);
        start(slot);
        slot.setSpan(0, 3000);
        meter.observe(slot);
        slot = receiver.payloads(0.5, 0.5).heard(1);
        start(slot);
        slot.set(1, 2000, Float.NaN, 0);
        meter.observe(slot);
        assertThat(meter.level).containsOnly(1);
    }
}
