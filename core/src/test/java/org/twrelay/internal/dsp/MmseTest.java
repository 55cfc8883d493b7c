package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class MmseTest {
    @Test
    void aFlatBandKeepsItsSinr() {
        assertThat(Mmse.sinr(new double[] {7, 7}, new double[] {0.3, 0.7})).isCloseTo(7, within(1e-12));
    }

    @Test
    void aNullOverAQuarterOfTheBandLeavesThreeHoweverGoodTheRest() {
        assertThat(Mmse.sinr(new double[] {0, 1e15}, new double[] {0.25, 0.75})).isCloseTo(3, within(1e-9));
    }
}
