package org.twrelay.internal.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.twrelay.Calibration;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.Decibels;

/** Four antennas with chains of their own each way, which hear each other through air that is the same both ways. */
class ReciprocityFitTest {
    /** Each transmit chain over its receive chain. The gains and the delays have no mean, and the first no phase. */
    private static final List<Calibration.Antenna> CHAINS = List.of(
            new Calibration.Antenna(1, 0, -1),
            new Calibration.Antenna(6, 90, 0.25),
            new Calibration.Antenna(-4, -127, 2),
            new Calibration.Antenna(-3, 33, -1.25));

    private final SplittableRandom random = new SplittableRandom(1);
    private final ReciprocityFit fit = new ReciprocityFit(4, null);

    private void hear(int sender, int listener, double snr, double gainError, double lagError) {
        Calibration.Antenna chain = CHAINS.get(sender);
        int both = sender + listener;
        double[] y = Air.times(
                new double[] {2 + both, 0},
                gainError * Decibels.toAmplitude(chain.gainDb()),
                Math.toRadians(chain.phaseDegrees()) + both * both);
        fit.setPilot(
                sender,
                listener,
                y[0] * (1 + 1e-3 * random.nextGaussian()),
                y[1] * (1 + 1e-3 * random.nextGaussian()),
                50 + both + chain.delaySamples() + lagError + 1e-3 * random.nextGaussian(),
                snr);
    }

    private void hearAll() {
        for (int j = 0; j < 4; j++) {
            for (int k = 0; k < 4; k++) {
                hear(j, k, j == k ? 0 : 1e6, 1, 0);
            }
        }
    }

    private static void assertChainsIn(Calibration found) {
        for (int m = 0; m < 4; m++) {
            Calibration.Antenna antenna = found.antennas().get(m);
            assertThat(antenna.gainDb()).isCloseTo(CHAINS.get(m).gainDb(), within(0.03));
            assertThat(antenna.phaseDegrees()).isCloseTo(CHAINS.get(m).phaseDegrees(), within(0.2));
            assertThat(antenna.delaySamples()).isCloseTo(CHAINS.get(m).delaySamples(), within(0.005));
        }
    }

    @Test
    void untilItHasSolvedTheChainsAreTakenToMatch() {
        assertThat(fit.solve()).isFalse();
        assertThat(fit.isKnown()).isFalse();
        assertThat(fit.gains).containsExactly(1, 0, 1, 0, 1, 0, 1, 0);
    }

    @Test
    void eachChainIsFoundAndTheResidualIsTheNoise() {
        hearAll();
        assertThat(fit.solve()).isTrue();
        assertThat(fit.isKnown()).isTrue();
        assertChainsIn(fit.toCalibration());
        assertThat(fit.toCalibration().residualDb()).isCloseTo(-60, within(5.0));
        assertThat(fit.toCalibration().pilotSnrDb()).isCloseTo(60, within(1e-9));
    }

    @Test
    void aChainOfPairsThatHearEachOtherBothWaysIsEnough() {
        hearAll();
        assertThat(fit.solve()).isTrue();
        hear(0, 1, 0, 9, 9);
        hear(3, 0, 0, 9, 9);
        hear(2, 3, 0, 9, 9);
        assertThat(fit.solve()).isTrue();
        assertChainsIn(fit.toCalibration());
    }

    @Test
    void aWeakPairHardlyMovesTheDelaysAndIsTheOneReported() {
        hearAll();
        hear(2, 1, 1000, 1, 1);
        assertThat(fit.solve()).isTrue();
        assertChainsIn(fit.toCalibration());
        assertThat(fit.weakestSnr()).isEqualTo(1000);
    }

    @Test
    void anAntennaThatNobodyHearsLeavesTheEarlierResult() {
        hearAll();
        fit.solve();
        Calibration earlier = fit.toCalibration();
        IntStream.range(0, 3).forEach(k -> hear(3, k, 0, 2, 0));
        assertThat(fit.solve()).isFalse();
        assertThat(fit.toCalibration()).isEqualTo(earlier);
    }

    @Test
    void airThatDidNotStandStillLeavesTheEarlierResult() {
        hearAll();
        fit.solve();
        Calibration earlier = fit.toCalibration();
        hear(1, 2, 1e5, -1, 0);
        assertThat(fit.solve()).isFalse();
        assertThat(fit.toCalibration()).isEqualTo(earlier);
    }

    @Test
    void aStoredCalibrationComesBackAsItWas() {
        ReciprocityFit stored = new ReciprocityFit(4, new Calibration(CHAINS, -40, 30));
        assertThat(stored.isKnown()).isTrue();
        assertChainsIn(stored.toCalibration());
        assertThat(stored.toCalibration().residualDb()).isCloseTo(-40, within(1e-9));
        assertThat(stored.toCalibration().pilotSnrDb()).isCloseTo(30, within(1e-9));
    }
}
