package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SinrSpectrumTest {
    @Test
    void aCopyKeepsItsPointsWhenTheOriginalStartsAgain() {
        SinrSpectrum original = new SinrSpectrum(2);
        original.add(-0.1, 1, 2, 3);
        original.add(0.1, 4, 5, 6);
        SinrSpectrum copy = new SinrSpectrum(5);
        copy.copyFrom(original);
        original.clear();
        assertThat(original.isEmpty()).isTrue();
        original.add(0, 0, 0, 0);

        assertThat(copy.isEmpty()).isFalse();
        assertThat(copy.frequencies()).containsExactly(-0.1, 0.1);
        assertThat(copy.sinrs(0)).containsExactly(1.0, 4.0);
        assertThat(copy.sinrs(1)).containsExactly(2.0, 5.0);
        assertThat(copy.powers()).containsExactly(3.0, 6.0);
    }
}
