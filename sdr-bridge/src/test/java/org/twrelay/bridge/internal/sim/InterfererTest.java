package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.twrelay.bridge.internal.TestSignals.power;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.bridge.TestbedOptions;

class InterfererTest {
    @ParameterizedTest
    @ValueSource(doubles = {1, 0.2})
    void itIsOnForItsShareOfTheTimeWithThePowerOfItsChannel(double duty) {
        TestbedOptions options = new TestbedOptions(2, 1e6)
                .interfererDb(10)
                .set(TestbedOptions.INTERFERER_DUTY, duty)
                .set(TestbedOptions.INTERFERER_BURST_SECONDS, 20e-6);
        Interferer interferer = new Interferer(new Scenario(options), 100_000, 200_000);
        interferer.channels[0][3] = 2;
        interferer.nextFrame(0, new SplittableRandom(1));
        float[] heard = new float[200_000];
        interferer.addAtRelay(heard, 1);

        assertThat(power(heard, 0, 100_000)).isCloseTo(4 * duty, withinPercentage(8));
        long bursts = IntStream.range(0, 100_000)
                .filter(n -> heard[2 * n] != 0 && (n == 0 || heard[2 * n - 2] == 0))
                .count();
        assertThat((double) bursts).isCloseTo(duty == 1 ? 1 : duty * 100_000 / 20, withinPercentage(8));
    }
}
