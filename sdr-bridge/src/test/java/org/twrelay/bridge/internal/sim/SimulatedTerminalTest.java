package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.mix;

import java.util.SplittableRandom;
import org.ejml.data.Complex_F64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frame.Waveform;

class SimulatedTerminalTest {
    private static final Frame FRAME = Frame.pilot(2048, 256, 8, true);

    private final TestbedOptions options = new TestbedOptions(1, 1e6);

    /** What the second terminal sends once it has heard some beacons. */
    private float[] sent() {
        SimulatedTerminal terminal = new SimulatedTerminal(FRAME, new Scenario(options), 1, new SplittableRandom(1));
        float[] air = new float[2 * FRAME.slotSamples()];
        for (long time = 0; time < 10L * FRAME.periodSamples(); time += FRAME.periodSamples()) {
            terminal.send(time, air);
            terminal.hear(
                    time,
                    mix(new float[2 * FRAME.periodSamples()], Waveform.beacon(1)[0], FRAME.turnSamples(), 0.1, 0, 0),
                    false);
        }
        assertThat(Math.abs(terminal.modem.carrierOffset()) > 1e-4)
                .isEqualTo(options.get(TestbedOptions.CLOCK_ERROR_PPM) > 0);
        return air;
    }

    /** A clock of its own leaves the round trip of up to two samples, and rounding. */
    @ParameterizedTest
    @CsvSource({"0, 0, 0", "0, 40, 0", "10, 0, 3"})
    void itsPilotArrivesOnTheRelaysClockAndCarrierWithUnitPower(double ppm, double radioDelay, int slack) {
        options.set(TestbedOptions.CLOCK_ERROR_PPM, ppm).set(TestbedOptions.TERMINAL_DELAY_SAMPLES, radioDelay);
        float[] air = sent();
        Complex_F64 sum = new Complex_F64();
        int start = Signals.bestLag(air, 0, 1000, 1, FRAME.pilotSamples(1), sum);
        assertThat(start).isCloseTo(FRAME.pilotStart(1) + (int) radioDelay / 2, within(slack));
        assertThat(sum.getMagnitude() / 128).isCloseTo(1, within(0.11));
    }

    @Test
    void oneThatIsSwitchedOffSendsNothing() {
        options.silentTerminal(1);
        assertThat(sent()).containsOnly(0);
    }
}
