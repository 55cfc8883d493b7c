package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.twrelay.bridge.internal.TestSignals.errorDb;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.twrelay.bridge.TestbedOptions;

class ToneTest {
    private final TestbedOptions options = new TestbedOptions(2, 1e6)
            .levelsDb(30, -50)
            .set(TestbedOptions.TONE_DB, 30.0)
            .set(TestbedOptions.TONE_OFFSET_HZ, -77.7e3);

    @Test
    void everyReceiverHearsItAtItsLevelAndFrequencyWithoutAJumpBetweenFrames() {
        Tone source = new Tone(new Scenario(options), 100);
        double step = 2 * Math.PI * -0.0777;
        for (Consumer<float[]> receiver : List.<Consumer<float[]>>of(
                heard -> source.addAtRelay(heard, 1, 0, 100), heard -> source.addAtTerminal(heard, 1))) {
            float[] first = new float[200];
            float[] second = new float[200];
            source.nextFrame(0);
            receiver.accept(first);
            source.nextFrame(100);
            receiver.accept(second);
            float[] expected = tone(100, 0.1, Math.atan2(first[1], first[0]) + 100 * step, step);
            assertThat(errorDb(second, expected, 0, 100)).isLessThan(-100);
        }
    }

    @Test
    void oneThatWouldAliasIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Scenario(options.set(TestbedOptions.TONE_OFFSET_HZ, -501e3)))
                .withMessageContaining("half of radio.rate");
    }
}
