package org.twrelay.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.Relay;
import org.twrelay.RelayOptions;
import org.twrelay.RelayReport;
import org.twrelay.SampleFormat;

/** What the terminals measure through the relay, against the theory of their modulations. */
class ErrorRateTest {
    private static SimulatedTestbed run(TestbedOptions options, double targetDb, int frames) {
        Frame frame = Frame.pilot(4096, 256, 8, false);
        SimulatedTestbed testbed = new SimulatedTestbed(frame, options);
        RelayReport report = new Relay(
                        testbed,
                        frame,
                        new RelayOptions()
                                .warmUpFrames(0)
                                .targetsDb(targetDb, targetDb)
                                .frameLimit(frames))
                .run();
        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(frames);
        return testbed;
    }

    /** The upper tail of the normal distribution, by Simpson's rule. */
    private static double tail(double x) {
        return IntStream.rangeClosed(0, 8000)
                        .mapToDouble(k -> (k == 0 ? 1 : 2 + 2 * (k % 2)) * Math.exp(-Math.pow(x + k * 1e-3, 2) / 2))
                        .sum()
                * 1e-3
                / 3
                / Math.sqrt(2 * Math.PI);
    }

    @ParameterizedTest
    @CsvSource({"4, 10, CF32", "2, 6, SC16", "8, 8, CF32"})
    void terminalsMeasureTheTargetAndTheErrorRateOfQpskTheory(int antennas, double targetDb, SampleFormat format) {
        TestbedOptions testbed =
                new TestbedOptions(antennas, 1e6).levelsDb(36, -55).format(format);
        SimulatedTestbed run = run(testbed, targetDb, 300);

        for (int i = 0; i < 2; i++) {
            LinkQuality quality = run.quality(i);
            assertThat(quality.sinrDb()).isCloseTo(targetDb, within(0.5));
            double theory = tail(Math.sqrt(Math.pow(10, quality.sinrDb() / 10)));
            assertThat(quality.bitErrorRate()).isCloseTo(theory, withinPercentage(20));
        }
    }

    @Test
    void sixteenQamFollowsItsTheoryToo() {
        TestbedOptions testbed = new TestbedOptions(4, 1e6).levelsDb(38, -55).modulation(Modulation.QAM16);
        LinkQuality quality = run(testbed, 16, 100).quality(0);
        assertThat(quality.sinrDb()).isCloseTo(16, within(0.5));
        double theory = 0.75 * tail(Math.sqrt(Math.pow(10, quality.sinrDb() / 10) / 5));
        assertThat(quality.bitErrorRate()).isCloseTo(theory, withinPercentage(20));
    }
}
