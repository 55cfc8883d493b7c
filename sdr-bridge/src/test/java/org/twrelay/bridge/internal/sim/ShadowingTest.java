package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.bridge.TestbedOptions;

class ShadowingTest {
    private static final Frame FRAME = Frame.pilot(1024, 64, 8, false);

    @ParameterizedTest
    @CsvSource({"0, 2, 2, 1", "0, 3, 2, 0.1", "0, 4, 2, 0.1", "0, 5, 2, 1", "1, 3, 2, 1", "0, 1000, , 0.1"})
    void theFirstTerminalsPathFadesInItsFramesAlone(int terminal, long frame, Integer frames, double gain) {
        TestbedOptions options = new TestbedOptions(1, 1e6)
                .levelsDb(30, -30)
                .measuredChannels(List.<double[][]>of(new double[][] {{1, 0}, {1, 0}}))
                .set(TestbedOptions.FADE_DB, 20.0)
                .set(TestbedOptions.FADE_FRAME, 3);
        if (frames != null) {
            options.set(TestbedOptions.FADE_FRAMES, frames);
        }
        ChannelModel channels = ChannelModel.of(new Scenario(options), FRAME, new SplittableRandom(1));
        channels.nextSlot(frame * FRAME.periodSamples(), true);
        double[] response = new double[2];
        channels.respond(terminal, 0, response);
        float[] arrived = new float[2];
        channels.carry(new float[] {1, 0}, terminal, 0, 0, 0, 1, arrived);
        channels.carry(new float[] {1, 0}, terminal, 0, 0, 0, 1, arrived);
        assertThat(response[0]).isCloseTo(gain, within(1e-6));
        assertThat((double) arrived[0]).isCloseTo(2 * gain, within(1e-6));
    }
}
