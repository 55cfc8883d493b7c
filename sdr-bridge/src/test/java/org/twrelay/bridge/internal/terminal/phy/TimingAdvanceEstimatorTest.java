package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;

class TimingAdvanceEstimatorTest {
    private static final Frame FRAME = Frame.pilot(2048, 64, 8, true, 2);

    /** A late pilot overlaps the partner's, which is 20 dB louder. */
    @ParameterizedTest
    @CsvSource({"-64, 1, -64", "3, 1, 3", "165, 1, 165", "40, 0,", "300, 1,"})
    void itFindsItsPilotInNoiseOrSaysThatItDidNot(int late, double amplitude, Integer expected) {
        float[] slot = noise(2048, 0.25, new SplittableRandom(1));
        mix(slot, FRAME.pilotSamples(0), 30 + FRAME.pilotStart(0) + late, amplitude, 2, 0);
        mix(slot, FRAME.pilotSamples(1), 30 + FRAME.pilotStart(1), 10, 1, 0);
        assertThat(new TimingAdvanceEstimator(FRAME, 0).lateSamples(slot, 30))
                .isEqualTo(expected == null ? TimingAdvanceEstimator.NOT_FOUND : expected);
    }
}
