package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.ComplexVectors;

class BlockFadingTest {
    private final TestbedOptions options = new TestbedOptions(8, 1e6).levelsDb(30, -50);

    private static double[] next(ChannelModel model, boolean uplink, int antennas) {
        double[] channel = new double[2 * antennas];
        model.nextSlot(0, uplink);
        model.respond(1, 0, channel);
        return channel;
    }

    @ParameterizedTest
    @CsvSource({"0, 1, 0", "2, 0.7788, 0.6065"})
    void itHasItsPowerAndForgetsExponentially(double coherenceFrames, double overASlot, double overAFrame) {
        ChannelModel model = new BlockFading(
                new Scenario(options.coherenceFrames(coherenceFrames)), List.of(), new SplittableRandom(1));
        double[] sums = new double[3];
        double[] uplink = next(model, true, 8);
        for (int frame = 0; frame < 2000; frame++) {
            double[] downlink = next(model, false, 8);
            double[] later = next(model, true, 8);
            sums[0] += ComplexVectors.energy(uplink);
            sums[1] += ComplexVectors.innerRe(uplink, downlink);
            sums[2] += ComplexVectors.innerRe(uplink, later);
            uplink = later;
        }
        assertThat(sums[0] / 2000 / 8).isCloseTo(0.01, withinPercentage(4));
        assertThat(sums[1] / sums[0]).isCloseTo(overASlot, within(0.02));
        assertThat(sums[2] / sums[0]).isCloseTo(overAFrame, within(0.02));
    }

    @Test
    void measuredRowsTakeTurnsAFrameEach() {
        List<double[][]> rows = List.of(new double[][] {{0, 0}, {1, 2}}, new double[][] {{0, 0}, {3, 4}});
        ChannelModel model =
                new BlockFading(new Scenario(options.set(TestbedOptions.ANTENNAS, 1)), rows, new SplittableRandom(1));
        assertThat(IntStream.range(0, 5)
                        .mapToDouble(slot -> next(model, slot % 2 == 0, 1)[1])
                        .toArray())
                .containsExactly(new double[] {0.2, 0.2, 0.4, 0.4, 0.2}, within(1e-12));
        float[] out = {1, 1};
        model.carry(new float[] {0, 10}, 1, 0, 0, 0, 1, out);
        assertThat(out).containsExactly(new float[] {-1, 2}, within(1e-6f));
    }
}
