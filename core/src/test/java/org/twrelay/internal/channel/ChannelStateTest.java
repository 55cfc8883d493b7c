package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.plan.Plan;

class ChannelStateTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 9})
    void eachPointHasItsOwnChannelsAndTheProblemThoseOfTheMiddle(int taps) {
        Plan plan = Air.plan(2, Air.PILOT, new RelayOptions().taps(taps));
        ChannelState state = new ChannelState(plan);
        int points = plan.band().points();
        double[][] given = new double[4][];
        Arrays.setAll(given, k -> new SplittableRandom(k).doubles(4L * points).toArray());
        state.setChannels(given[0], given[1], given[2], given[3]);
        for (int i = 0; i < 2; i++) {
            for (int k = 0; k < points; k++) {
                assertThat(state.uplink(i, k)).isEqualTo(Arrays.copyOfRange(given[i], 4 * k, 4 * k + 4));
                assertThat(state.downlink(i, k)).isEqualTo(Arrays.copyOfRange(given[2 + i], 4 * k, 4 * k + 4));
            }
            assertThat(state.problem().uplink(i)).isEqualTo(state.uplink(i, points / 2));
            assertThat(state.problem().downlink(i)).isEqualTo(state.downlink(i, points / 2));
        }
    }

    @Test
    void aCallersChannelsAreReadFromTheProblemAndHaveNoMeasuredFigures() {
        ChannelState state = new ChannelState(Air.plan(1, Air.PILOT, new RelayOptions()));
        state.problem()
                .setChannels(new double[] {1, 2}, new double[] {3, 4})
                .setDownlink(new double[] {5, 6}, new double[] {7, 8});
        assertThat(state.uplink(1, 0)).containsExactly(3, 4);
        assertThat(state.downlink(0, 0)).containsExactly(5, 6);
        assertThat(state.explainedShare(0)).isNaN();
        assertThat(state.noisePower(0)).isNaN();
    }
}
