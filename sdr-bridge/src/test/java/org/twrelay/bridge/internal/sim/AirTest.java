package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.errorDb;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.power;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.kernel.Samples;

class AirTest {
    private static final Frame FRAME = Frame.pilot(1024, 64, 8, false);

    private final Air air = new Air(
            FRAME,
            new Scenario(new TestbedOptions(2, 1e6)
                    .levelsDb(60, -80)
                    .measuredChannels(List.<double[][]>of(new double[][] {{1, 0, 0, 2}, {0, -1, 3, 0}}))));

    private float[] received(int antenna, int from, int count) {
        SampleBlock block = new SampleBlock(2, count, SampleFormat.CF32);
        air.copyReceived(from, block, 0, count);
        float[] samples = new float[2 * count];
        Samples.read(block, antenna, 0, samples);
        return samples;
    }

    private boolean send(long time, int antenna) {
        SampleBlock block = Samples.blockOf(0.5f, tone(1024, 1, 0, 0.1), tone(1024, 1, 0, 0.2));
        block.setSpan(time, 1024);
        air.playUplink(0);
        boolean taken = air.send(block, antenna);
        air.playDownlink(0);
        return taken;
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 0.1, 0", "0, 1, 0.2, 90", "1, 0, 0.1, -90", "1, 1, 0.3, 0"})
    void anAntennaHearsEachPilotThroughItsChannelAndTheNoise(int terminal, int antenna, double gain, double degrees) {
        air.playUplink(0);
        float[] expected = mix(new float[2 * 152], FRAME.pilotSamples(terminal), 0, gain, Math.toRadians(degrees), 0);
        assertThat(errorDb(received(antenna, FRAME.pilotStart(terminal), 152), expected, 0, 152))
                .isCloseTo(-80, within(1.0));
    }

    @Test
    void anAntennaThatSendsIsDeafAndCouplesIntoTheOthers() {
        assertThat(send(FRAME.turnSamples(), 1)).isTrue();
        assertThat(Decibels.of(power(received(0, FRAME.turnSamples(), 1024), 0, 1024)))
                .isCloseTo(-6 - 25, within(0.1));
        assertThat(Decibels.of(power(received(1, FRAME.turnSamples(), 1024), 0, 1024)))
                .isCloseTo(-80, within(0.5));
        assertThat(air.bound().sentPower()).isNaN();
    }

    @Test
    void aWholeDownlinkCountsWithThePowerOfAllAntennas() {
        send(FRAME.turnSamples(), Air.ALL_ANTENNAS);
        assertThat(air.bound().sentPower()).isCloseTo(0.5, within(1e-6));
        assertThat(air.bound().outage()).isOne();
    }

    @Test
    void aBlockOutsideTheDownlinkIsRefused() {
        assertThat(send(1023, 0)).isFalse();
        assertThat(send(FRAME.periodSamples() - 1023, 0)).isFalse();
    }
}
