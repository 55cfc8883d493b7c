package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class DecibelsTest {
    @Test
    void twentyDecibelsAreAHundredfoldPowerAndATenfoldAmplitude() {
        assertThat(Decibels.of(100)).isCloseTo(20, within(1e-12));
        assertThat(Decibels.toPower(20)).isCloseTo(100, within(1e-12));
        assertThat(Decibels.toAmplitude(-20)).isCloseTo(0.1, within(1e-12));
    }
}
