package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;

/** What a library user meets before any run. */
class PublicTypesTest {
    static Stream<Arguments> valuesThatCannotWork() {
        Map<String, UnaryOperator<RelayOptions>> cases = new LinkedHashMap<>();
        cases.put("beaconLevelDb: NaN", options -> options.beaconLevelDb(Double.NaN));
        cases.put("beaconLevelDb: Infinity", options -> options.beaconLevelDb(Double.POSITIVE_INFINITY));
        cases.put("calibrationLevelDb: NaN", options -> options.calibrate(0, Double.NaN));
        cases.put("calibrationIntervalFrames: -1", options -> options.calibrate(-1, -18));
        cases.put("targetsDb: NaN", options -> options.targetsDb(10, Double.NaN));
        cases.put("marginDb: 99", options -> options.marginDb(99));
        cases.put("terminalPowers: 0", options -> options.terminalPowers(0, 1));
        cases.put("terminalNoises: -1", options -> options.terminalNoises(Double.NaN, -1));
        cases.put("solverSteps: 0", options -> options.solver(Method.HOMOTOPY_PUBLISHED, 0));
        cases.put("maxPower: 0", options -> options.maxPower(0, false));
        cases.put("backoffDb: -3", options -> options.backoffDb(-3));
        cases.put("leastSnrDb: NaN", options -> options.leastSnrDb(Double.NaN));
        cases.put("blockSamples: -5", options -> options.blockSamples(-5));
        cases.put("frameLimit: -1", options -> options.frameLimit(-1));
        return cases.entrySet().stream().map(entry -> Arguments.of(entry.getKey(), entry.getValue()));
    }

    @ParameterizedTest
    @MethodSource("valuesThatCannotWork")
    void aValueThatCannotWorkIsRefusedWithItsNameAndRange(String start, UnaryOperator<RelayOptions> change) {
        assertThatThrownBy(() -> change.apply(new RelayOptions()))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith(start + " is out of range; give ");
    }

    @Test
    void whatASetterCannotTakeIsRefusedByTheOptionToo() {
        for (Option<RelayOptions, List<Double>> pair : List.of(
                RelayOptions.TARGETS_DB,
                RelayOptions.TERMINAL_POWERS,
                RelayOptions.TERMINAL_NOISES,
                RelayOptions.ECHO_RESIDUALS_DB)) {
            for (int count : new int[] {0, 1, 3}) {
                assertThatThrownBy(() -> new RelayOptions()
                                .set(
                                        pair,
                                        Collections.nCopies(
                                                count, pair == RelayOptions.ECHO_RESIDUALS_DB ? -9.0 : 9.0)))
                        .hasMessageStartingWith(pair.name())
                        .hasMessageContaining("one value for each terminal");
            }
        }
        Calibration broken = new Calibration(List.of(new Calibration.Antenna(0, Double.NaN, 0)), -30, 40);
        assertThatThrownBy(() -> new RelayOptions().set(RelayOptions.CALIBRATION, broken))
                .hasMessageContaining("calibrate again");
    }

    private static Relay withSource(RelayOptions options) {
        ChannelSource once = new ChannelSource() {
            private long next;

            @Override
            public long nextTime() {
                return next;
            }

            @Override
            public void advance(Problem problem) {
                problem.setChannels(RelayFixture.channel(0, 0), RelayFixture.channel(0, 1))
                        .setRelayNoise(1e-6);
                next = Long.MAX_VALUE;
            }
        };
        return new Relay(
                RelayFixture.live(1, RelayFixture::uplink),
                Frame.unsounded(1000, 100),
                options.warmUpFrames(0).channels(once));
    }

    @Test
    void withASourceOfChannelsAnOptionThatNeedsASoundingIsRefusedByName() {
        Map.of(
                        "outage",
                        new RelayOptions().outage(0.05),
                        "predict",
                        new RelayOptions().predict(true),
                        "whiten",
                        new RelayOptions().whiten(false),
                        "leastSnrDb",
                        new RelayOptions().leastSnrDb(6),
                        "deskew",
                        new RelayOptions().deskew(true))
                .forEach((name, options) -> assertThatThrownBy(() -> withSource(options))
                        .hasMessageStartingWith(name + " needs a sounding"));
    }

    @Test
    void theTerminalsNoisesHoldForASourceThatGivesNone() {
        double quiet =
                withSource(new RelayOptions().terminalNoises(1e-7, 1e-7)).run().meanPower();
        double noisy =
                withSource(new RelayOptions().terminalNoises(1e-6, 1e-6)).run().meanPower();
        assertThat(noisy / quiet).isCloseTo(10, within(0.01));
    }

    @Test
    void theValuesThatStandForNoneStillDo() {
        RelayOptions options = new RelayOptions()
                .blockSamples(8)
                .blockSamples(0)
                .warmUpFrames(5)
                .warmUpFrames(-1)
                .solver(Method.EXACT, 0)
                .terminalNoises(Double.NaN, 1e-5)
                .maxPower(Double.POSITIVE_INFINITY, true)
                .leastSnrDb(Double.NEGATIVE_INFINITY);
        assertThat(options.find(RelayOptions.BLOCK_SAMPLES)).isEmpty();
        assertThat(options.find(RelayOptions.WARM_UP_FRAMES)).isEmpty();
        Relay relay =
                new Relay(RelayFixture.live(2, RelayFixture::uplink), RelayFixture.BLIND, options.warmUpFrames(0));
        options.frameLimit(1);
        assertThat(relay.run().count(Counter.FRAMES_RELAYED))
                .as("a relay keeps the options that it was built with")
                .isEqualTo(2);
    }

    @Test
    void aBlockRefusesRowsAndSamplesThatItDoesNotHave() {
        SampleBlock block = new SampleBlock(2, 100, SampleFormat.SC16);
        List<Runnable> outside = List.of(
                () -> block.set(0, 100, 1, 1),
                () -> block.set(1, -1, 1, 1),
                () -> block.set(2, 0, 1, 1),
                () -> block.re(0, 100),
                () -> block.im(-1, 0),
                () -> block.clear(90, 11),
                () -> block.copyFrom(block, 90, 0, 11),
                () -> block.copyFrom(block, 0, 90, 11),
                () -> block.address(0, 101),
                () -> block.setSpan(0, 101));
        outside.forEach(call -> assertThatThrownBy(call::run).isInstanceOf(IndexOutOfBoundsException.class));
        assertThatThrownBy(() -> block.copyFrom(new SampleBlock(2, 100, SampleFormat.CF32), 0, 0, 1))
                .hasMessageContaining("2 rows of SC16");
        long address = block.address(1, 0);
        block.buffer().wrap(new byte[1]);
        assertThat(block.address(1, 0)).isEqualTo(address);
    }

    @Test
    void aReportPrintsReadably() {
        RelayOptions options = new RelayOptions().warmUpFrames(0);
        assertThat(new Relay(RelayFixture.live(3, RelayFixture::uplink), RelayFixture.BLIND, options)
                        .run()
                        .toString())
                .contains("frames 3, frames_relayed 3, solves 3", "dBFS on average", "Turnaround  p50")
                .doesNotContain("@", "NaN");
    }
}
