package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AlignmentTest {
    @Test
    void anAntennaTransmitsAsLateAsItReceivesAndItsOwnDelayLater() {
        Alignment alignment = new Alignment(2);
        alignment.set(new double[] {1, 2, 3, 4}, new double[] {0.5, -0.5}, new double[] {2, -3});
        assertThat(alignment.dc()).containsExactly(1, 2, 3, 4);
        assertThat(alignment.receiveSkews()).containsExactly(0.5, -0.5);
        assertThat(alignment.transmitSkews()).containsExactly(2.5, -3.5);
    }
}
