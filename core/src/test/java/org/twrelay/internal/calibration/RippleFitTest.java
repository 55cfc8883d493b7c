package org.twrelay.internal.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Calibration;
import org.twrelay.RelayOptions;
import org.twrelay.Ripple;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.plan.Plan;

/** Two antennas. The second sends two samples late with the gain -2, and its chain may have an echo. */
class RippleFitTest {
    private static final int PLACE = 64;
    private static final double COUPLING = 0.1;

    private final RelayOptions options = new RelayOptions();

    private static Calibration chains(double pilotSnrDb) {
        return new Calibration(
                List.of(new Calibration.Antenna(-3.0103, 0, -1), new Calibration.Antenna(3.0103, 180, 1)),
                -50,
                pilotSnrDb);
    }

    /** The echo is three samples later. The search has put the second antenna's pilot one sample off. */
    private RippleFit measured(double echo, double noise, double pilotSnrDb) {
        Plan plan = Air.plan(2, Air.PILOT, options);
        RippleFit fit = new RippleFit(plan);
        float[] burst = Waveform.burst(Waveform.calibrationSymbols());
        Air first = new Air(plan).noise(noise).add(burst, PLACE + 30, new double[] {0, 0, 0, COUPLING});
        Air second = new Air(plan)
                .noise(noise)
                .add(burst, PLACE + 32, new double[] {0, -2 * COUPLING, 0, 0})
                .add(burst, PLACE + 35, new double[] {0, -2 * COUPLING * echo, 0, 0});
        fit.measure(first.heard(0), PLACE, 30, 0, new double[] {0, 1});
        fit.measure(second.heard(1), PLACE, 33, 1, new double[] {1, 0});
        fit.solve(new ReciprocityFit(2, chains(pilotSnrDb)));
        return fit;
    }

    /** Of 1 + echo·exp(-j·2π·3f), of which each antenna is given half. */
    private static double[] halfLogarithm(double echo, double frequency) {
        double re = 1 + echo * Math.cos(6 * Math.PI * frequency);
        double im = -echo * Math.sin(6 * Math.PI * frequency);
        return new double[] {Math.log(Math.hypot(re, im)) / 2, Math.atan2(im, re) / 2};
    }

    @Test
    void anEchoInOneChainShowsAsItsResponseLessWhatTheAntennasShare() {
        RippleFit fit = measured(0.3, Air.NOISE, 64);
        Ripple ripple = fit.result().orElseThrow();
        assertThat(ripple.frequencies()).hasSize(17).startsWith(-0.32).endsWith(0.32);
        for (int k = 2; k < 15; k++) {
            double frequency = ripple.frequencies().get(k);
            double[] expected = halfLogarithm(0.3, frequency);
            for (int part = 0; part < 2; part++) {
                assertThat(fit.logarithm(1, part, frequency)).isCloseTo(expected[part], within(0.01));
                assertThat(fit.logarithm(0, part, frequency)).isCloseTo(-expected[part], within(0.01));
            }
            assertThat(ripple.antennas().get(1).get(k).gainDb()).isCloseTo(8.686 * expected[0], within(0.1));
            assertThat(ripple.antennas().get(1).get(k).phaseDegrees())
                    .isCloseTo(Math.toDegrees(expected[1]), within(0.6));
        }
    }

    @Test
    void aRippleThatNoiseCouldExplainIsNotBelieved() {
        assertThat(measured(0.02, Air.NOISE, 25).logarithm(1, 0, 0)).isZero();
    }

    /** The ripple's variance is 0.3²/4, and one of the 25 lags' frequencies has about 1/12 of the pilot's SNR. */
    @Test
    void oneWithTwiceTheNoisesVarianceIsHalfBelieved() {
        double whole = measured(0.3, Air.NOISE, 64).logarithm(1, 0, 0);
        double doubted =
                measured(0.3, Air.NOISE, Decibels.of(2 * 12 / (0.09 / 4))).logarithm(1, 0, 0);
        assertThat(doubted / whole).isCloseTo(0.5, within(0.1));
    }

    @Test
    void thereIsNoneUntilOneIsMeasuredOrGiven() {
        RippleFit fit = new RippleFit(Air.plan(2, Air.PILOT, options));
        assertThat(fit.result()).isEmpty();
        assertThat(fit.logarithm(1, 0, 0.1)).isZero();
    }

    private void store() {
        List<Ripple.Point> flat = List.of(new Ripple.Point(0, 0), new Ripple.Point(0, 0), new Ripple.Point(0, 0));
        List<Ripple.Point> bent = List.of(new Ripple.Point(1, 10), new Ripple.Point(3, 30), new Ripple.Point(-5, -50));
        options.calibration(chains(40)).ripple(new Ripple(List.of(-0.2, 0.1, 0.3), List.of(flat, bent)));
    }

    @ParameterizedTest
    @CsvSource({"-0.4, 1", "-0.2, 1", "-0.05, 2", "0.1, 3", "0.25, -3", "0.45, -5"})
    void aStoredRippleRunsStraightBetweenItsPointsAndLevelBeyondThem(double frequency, double gainDb) {
        store();
        RippleFit fit = new RippleFit(Air.plan(2, Air.PILOT, options));
        assertThat(Math.exp(fit.logarithm(1, 0, frequency))).isCloseTo(Math.pow(10, gainDb / 20), within(1e-9));
        assertThat(fit.logarithm(1, 1, frequency)).isCloseTo(Math.toRadians(10 * gainDb), within(1e-9));
        assertThat(fit.result().orElseThrow().frequencies()).containsExactly(-0.2, 0.1, 0.3);
    }

    @Test
    void aMeasurementReplacesAStoredRipple() {
        store();
        assertThat(measured(0, Air.NOISE, 64).logarithm(1, 0, 0.1)).isCloseTo(0, within(0.01));
    }
}
