package org.twrelay.internal.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.plan.Plan;

/** Three antennas in a slot with two segments, so that a round takes two frames. */
class CalibratorTest {
    private static final float[] BURST = Waveform.burst(Waveform.calibrationSymbols());

    /** What each antenna sends with, and how late. All receive alike, and the gains' product has the size 1. */
    private static final double[] GAINS = {1, 0, 0, 1.25, -0.48, -0.64};

    private static final double[] DELAYS = {-1, 0.25, 0.75};

    private final RelayOptions options = new RelayOptions().calibrate(5, -30);
    private final Counters counters = new Counters();
    private Plan plan = Air.plan(3, Air.PILOT, options);
    private Calibrator calibrator = new Calibrator(plan);
    private int lateSamples = 40;
    private double[] dc = {0.01, 0, 0, 0.02, -0.01, 0.01};
    private double echo;
    private long frame;

    private void rebuild() {
        plan = Air.plan(3, Air.PILOT, options);
        calibrator = new Calibrator(plan);
    }

    /** The SNR is that after correlation, of the weakest chain. An antenna overloads its own receiver. */
    private SampleBlock slot(int senders, double snrDb) {
        double coupling = Math.sqrt(Air.NOISE * Decibels.toPower(snrDb) / 256) / 0.8;
        Air air = new Air(plan).offset(dc);
        for (int s = 0; s < senders; s++) {
            int j = calibrator.firstAntenna() + s;
            double[] heard = new double[6];
            for (int k = 0; k < 3; k++) {
                double[] gain = Air.times(Arrays.copyOfRange(GAINS, 2 * j, 2 * j + 2), k == j ? 2 : coupling, j + k);
                System.arraycopy(gain, 0, heard, 2 * k, 2);
            }
            double start = 512 * s + 64 + lateSamples + DELAYS[j];
            air.add(BURST, start, heard);
            if (j == 1 && echo > 0) {
                air.add(BURST, start + 4, Air.times(heard, echo, 0));
            }
        }
        SampleBlock slot = air.heard(frame++);
        slot.setSpan(0, 512 * senders);
        return slot;
    }

    private void round(double snrDb) {
        for (int senders = 2; senders > 0; senders--) {
            assertThat(calibrator.antennasDue()).isEqualTo(senders);
            calibrator.absorb(slot(senders, snrDb), counters);
        }
    }

    private void assertRestsFor(int frames) {
        assertThat(IntStream.range(0, frames).map(k -> calibrator.antennasDue()))
                .containsOnly(0);
    }

    @ParameterizedTest
    @ValueSource(ints = {-44, 0, 156})
    void aRoundFindsEachChainHoweverLateTheRadioSends(int late) {
        lateSamples = late;
        assertThat(calibrator.captureSamples()).isEqualTo(1024);
        assertThat(calibrator.result()).isEmpty();
        round(55);
        assertThat(calibrator.ratios()).containsExactly(GAINS, within(0.01));
        assertThat(calibrator.delays()).containsExactly(DELAYS, within(0.02));
        assertThat(calibrator.takeLateSamples()).isCloseTo(late, within(0.02));
        assertThat(calibrator.takeLateSamples()).isNaN();
        assertThat(calibrator.result().orElseThrow().residualDb()).isLessThan(-45);
        assertThat(counters).hasToString("calibrations 1");
    }

    /** The peak's interpolation then lacks the lags on one side. */
    @ParameterizedTest
    @ValueSource(ints = {-54, 166})
    void pilotsAtTheEndsOfTheSearchAreStillFoundToATenthOfASample(int late) {
        lateSamples = late;
        round(55);
        assertThat(calibrator.delays()).containsExactly(DELAYS, within(0.1));
    }

    @Test
    void aCalibrationNeedsPilots25DecibelsOverTheNoise() {
        round(23);
        assertThat(counters).hasToString("calibrations_failed 1");
        assertThat(calibrator.result()).isEmpty();
        assertThat(calibrator.ripple()).isEmpty();
        assertThat(calibrator.takeLateSamples()).isNaN();
        assertThat(calibrator.pilotAmplitude()).isCloseTo(2, within(0.01));
        round(27);
        assertThat(calibrator.result().orElseThrow().pilotSnrDb()).isCloseTo(27, within(1.0));
        assertThat(calibrator.takeLateSamples()).isCloseTo(lateSamples, within(0.2));
    }

    @Test
    void pilotsThatOverloadAListenerAreNotUsedAndAreTurnedDown() {
        round(84);
        assertThat(calibrator.result()).isEmpty();
        assertThat(calibrator.pilotAmplitude()).isLessThan(1);
        round(55);
        assertThat(counters.get(Counter.CALIBRATIONS_CLIPPED)).isEqualTo(1);
        assertThat(counters.get(Counter.CALIBRATIONS)).isEqualTo(1);
    }

    @Test
    void theFirstCalibrationIsTriedWithoutEndAndALaterOneThreeTimes() {
        IntStream.range(0, 4).forEach(k -> round(-100));
        round(55);
        assertRestsFor(5);
        IntStream.range(0, 3).forEach(k -> round(-100));
        assertRestsFor(5);
        assertThat(calibrator.antennasDue()).isEqualTo(2);
        assertThat(calibrator.ratios()).containsExactly(GAINS, within(0.01));
    }

    @Test
    void withoutAnIntervalItCalibratesOnce() {
        options.calibrate(0, -30);
        rebuild();
        round(55);
        assertRestsFor(1000);
    }

    @Test
    void aFrameThatIsNotFiniteIsSentAgain() {
        SampleBlock damaged = slot(2, 55);
        damaged.set(2, 1000, Float.NaN, 0);
        calibrator.absorb(damaged, counters);
        assertThat(calibrator.firstAntenna()).isZero();
        assertThat(counters).hasToString("");
    }

    @Test
    void unlessAskedItSendsNothingAndTakesTheChainsToMatch() {
        options.set(RelayOptions.CALIBRATE, false);
        rebuild();
        assertRestsFor(1000);
        assertThat(calibrator.captureSamples()).isZero();
        assertThat(calibrator.ratios()).containsExactly(1, 0, 1, 0, 1, 0);
        assertThat(calibrator.ripple()).isEmpty();
    }

    @Test
    void aStoredCalibrationServesUntilTheIntervalIsOver() {
        round(55);
        options.calibration(calibrator.result().orElseThrow());
        rebuild();
        assertThat(calibrator.ratios()).containsExactly(GAINS, within(0.01));
        assertRestsFor(5);
        assertThat(calibrator.antennasDue()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void forAFilterTheRatiosFollowEachChainAcrossTheBandMeasuredOrStored(boolean stored) {
        options.taps(9);
        rebuild();
        echo = 0.2;
        // An offset would show as a ripple around 0 Hz.
        dc = new double[6];
        round(65);
        if (stored) {
            options.calibration(calibrator.result().orElseThrow())
                    .ripple(calibrator.ripple().orElseThrow());
            options.set(RelayOptions.CALIBRATE, false);
            rebuild();
        }
        for (int k = 6; k < plan.band().points() - 6; k++) {
            double turn = -2 * Math.PI * plan.band().frequency(k);
            double[] expected = new double[6];
            for (int m = 0; m < 3; m++) {
                ComplexVectors.addScaled(Air.times(Air.only(m, GAINS), 1, turn * DELAYS[m]), 1, 0, expected);
            }
            ComplexVectors.addScaled(Air.times(Air.only(1, GAINS), echo, turn * (DELAYS[1] + 4)), 1, 0, expected);
            double[] found = Arrays.copyOfRange(calibrator.ratios(), 6 * k, 6 * k + 6);
            // What all antennas share cannot be measured. Without the ripple, 0.01 would be missed. An eighth of it
            // is lost between its frequencies, and as much is doubted since the echo lowers the pilot's SNR.
            assertThat(ComplexVectors.correlation(found, expected)).isCloseTo(1, within(0.001));
        }
    }
}
