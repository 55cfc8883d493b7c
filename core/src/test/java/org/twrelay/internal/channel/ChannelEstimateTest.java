package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.plan.Plan;

class ChannelEstimateTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 9})
    void thePowerBehindABeamIsItsMeanOverTheBand(int taps) {
        Plan plan = Air.plan(2, Air.PILOT, new RelayOptions().taps(taps));
        ChannelEstimate estimate = new ChannelEstimate(plan);
        double[] channel =
                new SplittableRandom(1).doubles(estimate.channel.length, -1, 1).toArray();
        ComplexVectors.copy(channel, estimate.channel);
        double[] beam = {1, -2, 3, 0.5};
        double expected = 0;
        for (int k = 0; k < plan.band().points(); k++) {
            double[] point = Arrays.copyOfRange(channel, 4 * k, 4 * k + 4);
            expected += plan.band().weight(k) * ComplexVectors.productPower(new double[] {1, 2, 3, -0.5}, point);
        }
        assertThat(estimate.powerAlong(beam)).isCloseTo(expected, within(1e-12));
        assertThat(estimate.energy()).isEqualTo(ComplexVectors.energy(channel));
        assertThat(estimate.direction()).hasSize(4);
    }
}
