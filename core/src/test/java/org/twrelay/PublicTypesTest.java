package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
