package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.twrelay.bridge.internal.TestSignals.power;

import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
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

    @Test
    void eachBurstComesFromOneOfItsDirectionsAndTheTerminalsHearBothSlots() {
        TestbedOptions options = new TestbedOptions(1, 1e6)
                .levelsDb(30, -10)
                .set(TestbedOptions.INTERFERER_TERMINALS_DB, 10.0)
                .set(TestbedOptions.INTERFERER_DIRECTIONS, 2)
                .set(TestbedOptions.INTERFERER_BURST_SECONDS, 20e-6);
        Interferer interferer = new Interferer(new Scenario(options), 20_000, 40_000);
        interferer.channels[0][0] = 1;
        interferer.channels[1][0] = -1;
        interferer.nextFrame(0, new SplittableRandom(1));
        float[] atRelay = new float[40_000];
        float[] atTerminal = new float[80_000];
        interferer.addAtRelay(atRelay, 0);
        interferer.addAtTerminal(atTerminal);

        assertThat(interferer.isSteady()).isFalse();
        assertThat(power(atTerminal, 20_000, 40_000)).isCloseTo(1, withinPercentage(3));
        IntPredicate fromFirst = n -> atRelay[2 * n] * atTerminal[2 * n] > 0;
        assertThat(IntStream.range(0, 20_000).filter(fromFirst).count()).isBetween(9_000L, 11_000L);
        assertThat(IntStream.range(0, 20_000)).allMatch(n -> fromFirst.test(n) == fromFirst.test(n - n % 20));
    }
}
