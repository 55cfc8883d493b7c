package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.ComplexVectors;

class ClarkeFadingTest {
    private static final Frame FRAME = Frame.pilot(1024, 64, 8, false);

    private final Scenario scenario =
            new Scenario(new TestbedOptions(16, 1e6).levelsDb(30, -30).set(TestbedOptions.SPEED_KMH, 100.0));
    private final SplittableRandom random = new SplittableRandom(1);

    private static double[] channelAt(ChannelModel model, long time) {
        double[] channel = new double[32];
        model.nextSlot(time - FRAME.slotSamples() / 2, true);
        model.respond(1, 0, channel);
        return channel;
    }

    /** The Bessel function J0 at 1, at its first zero and at its first minimum. */
    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0.7652", "2.4048, 0", "3.8317, -0.4028"})
    void itsAutocorrelationIsJ0(double radians, double expected) {
        double sum = 0;
        for (int draw = 0; draw < 40; draw++) {
            ChannelModel model = new ClarkeFading(scenario, FRAME, random);
            sum += ComplexVectors.innerRe(
                    channelAt(model, 0), channelAt(model, Math.round(radians / scenario.dopplerStep())));
        }
        assertThat(sum / 40 / 16).isCloseTo(expected, within(0.1));
    }

    @Test
    void eachSampleMeetsTheChannelOfItsOwnInstant() {
        ChannelModel model = new ClarkeFading(scenario, FRAME, random);
        float[] out = new float[2 * 1124];
        model.nextSlot(5000, false);
        model.carry(tone(1124, 1, Math.PI / 2, 0), 1, 3, 100, 100, 1124, out);
        for (int n = 0; n < 1024; n += 93) {
            double[] channel = channelAt(model, 5000 + n);
            assertThat(Math.hypot(out[2 * (100 + n)] + channel[7], out[2 * (100 + n) + 1] - channel[6]))
                    .isLessThan(2e-3);
        }
    }
}
