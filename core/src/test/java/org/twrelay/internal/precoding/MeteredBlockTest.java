package org.twrelay.internal.precoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.Air;
import org.twrelay.internal.plan.Plan;

class MeteredBlockTest {
    private final Plan plan = Air.plan(2, Air.PILOT, new RelayOptions());
    private final MeteredBlock out = new MeteredBlock(plan, 200, SampleFormat.CF32, true);

    /** The first antenna's I has this value, and the second's Q has 0.5. */
    private static SampleBlock constant(double value, int length) {
        return Slots.block(Slots.plus(new double[length][4], new double[] {value, 0, 0, 0.5}), 0, length);
    }

    @Test
    void itSaturatesAndCountsButGivesThePowerFromBefore() {
        out.copy(constant(2, 100), 77);
        assertThat(out.block.time()).isEqualTo(77);
        assertThat(out.block.re(0, 99)).isEqualTo(1);
        assertThat(out.clipped()).isEqualTo(100);
        assertThat(out.power()).isCloseTo(4.25, within(1e-5));
    }

    @Test
    void aBlockThatIsNotForTheAirIsLeftUnsaturated() {
        MeteredBlock free = new MeteredBlock(plan, 200, SampleFormat.CF32, false).copy(constant(2, 100), 0);
        assertThat(free.block.re(0, 99)).isEqualTo(2);
        assertThat(free.clipped()).isZero();
    }

    @Test
    void nothingStaysOfTheBlockBefore() {
        out.copy(constant(2, 100), 0).copy(constant(0.5, 200), 0);
        assertThat(out.clipped()).isZero();
        assertThat(out.power()).isCloseTo(0.5, within(1e-5));
    }

    @Test
    void aFewLoudSamplesDoNotPassForALoudBlock() {
        assertThat(out.copy(constant(0.5, 4), 0).power()).isPositive().isLessThan(0.05);
    }

    @ParameterizedTest
    @CsvSource({"2, 3, 300", "3, 0, 200"})
    void theLouderOfItsPartsCounts(double whole, double start, int clipped) {
        out.copy(constant(whole, 200), 0).overlay(constant(start, 100));
        assertThat(out.block.length()).isEqualTo(200);
        assertThat(out.power()).isCloseTo(9.25, within(1e-4));
        assertThat(out.clipped()).isEqualTo(clipped);
    }
}
