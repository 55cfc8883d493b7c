package org.twrelay.internal.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;

/** The pilots start at -30 dB, and the back-off allows 18 dB more. */
class PilotPowerControlTest {
    private final PilotPowerControl control = new PilotPowerControl(
            Air.plan(2, Air.PILOT, new RelayOptions().calibrate(0, -30).backoffDb(12)));

    private double levelDbAfter(int rounds, boolean clipped, boolean succeeded) {
        IntStream.range(0, rounds).forEach(k -> control.after(clipped, succeeded));
        return 20 * Math.log10(control.amplitude());
    }

    @Test
    void aLevelThatWorksIsKept() {
        assertThat(levelDbAfter(3, false, true)).isZero();
    }

    @Test
    void unheardPilotsRiseToTheLimitOfPower() {
        assertThat(levelDbAfter(1, false, false)).isCloseTo(6, within(1e-9));
        assertThat(levelDbAfter(9, false, false)).isCloseTo(18, within(1e-9));
    }

    @Test
    void pilotsThatClipFallEvenWhereTheRoundSucceededButNotForEver() {
        assertThat(levelDbAfter(1, true, true)).isCloseTo(-9, within(1e-9));
        assertThat(levelDbAfter(20, true, false)).isCloseTo(-60, within(1e-9));
    }

    @Test
    void aLevelThatClippedIsTriedAgainOnlyAfterADozenRounds() {
        levelDbAfter(1, true, false);
        assertThat(levelDbAfter(11, false, false)).isBetween(-3.0, -0.1);
        assertThat(levelDbAfter(1, false, false)).isCloseTo(0, within(1e-9));
    }
}
