package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.twrelay.bridge.TestbedOptions;

class ScenarioTest {
    private final TestbedOptions options = new TestbedOptions(2, 1e6);

    @Test
    void levelsCountFromTheNoiseFloor() {
        Scenario scenario =
                new Scenario(options.levelsDb(30, -50).interfererDb(10).set(TestbedOptions.NEAR_DB, 20.0));
        assertThat(scenario.noisePower()).isCloseTo(1e-5, withinPercentage(1e-6));
        assertThat(scenario.channelAmplitude(0)).isCloseTo(1, withinPercentage(1e-6));
        assertThat(scenario.channelAmplitude(1)).isCloseTo(0.1, withinPercentage(1e-6));
        assertThat(scenario.power(TestbedOptions.INTERFERER_DB)).isCloseTo(1e-4, withinPercentage(1e-6));
    }

    @Test
    void tenMetresASecondAtAWavelengthOfAnEighthOfAMetreShiftBy80Hertz() {
        assertThat(new Scenario(options.set(TestbedOptions.SPEED_KMH, 36.0)).dopplerStep())
                .isCloseTo(2 * Math.PI * 80 / 1e6, withinPercentage(0.1));
    }

    @Test
    void whatCannotBeSimulatedIsRefusedWithItsCure() {
        List<double[][]> rows = List.<double[][]>of(new double[2][6]);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Scenario(new TestbedOptions(options).measuredChannels(rows)))
                .withMessageContaining("radio.antennas = 3");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Scenario(options.set(TestbedOptions.DELAY_SPREAD_SECONDS, 100.0)))
                .withMessageContaining("with its unit");
    }
}
