package org.twrelay.internal.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.LinkStatus.Cause;
import org.twrelay.RelayOptions;
import org.twrelay.internal.beamforming.Scene;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;

/** One impairment at a time: what it does to the forecast, and that it alone is blamed. */
class SinrForecasterTest {
    private final RelayOptions options = new RelayOptions();
    private final Forecasts air = new Forecasts(options);
    private final Impairments heard = air.heard;

    @ParameterizedTest
    @ValueSource(ints = {1, 9})
    void withNoImpairmentItExpectsTheTargetAndBlamesNothing(int taps) {
        Forecasts clean = new Forecasts(options.taps(taps).echoResidualsDb(-25, -25));
        if (taps > 1) {
            clean.scene.multipath(0.5);
        }
        for (int i = 0; i < 2; i++) {
            assertThat(clean.causes(i)).isEmpty();
            assertThat(Decibels.of(clean.forecast.sinr(i))).isCloseTo(10, within(0.3));
            assertThat(clean.forecast.outageChances[i]).isLessThan(0.01);
        }
    }

    @Test
    void aFrameThatWasNotMeasuredOrHasNoWeightsHasNoForecast() {
        assertThat(air.make().spectrum().isEmpty()).isFalse();
        heard.frames = 0;
        assertThat(air.make().sinr(0)).isNaN();
        assertThat(air.forecast.spectrum().isEmpty()).isTrue();
        assertThat(new Forecasts(options.maxPower(1e-9, true)).make().sinr(1)).isNaN();
    }

    @Test
    void aWeakPayloadCostsItsPartnerAsMuch() {
        heard.payloadLevel[1] = 0.25;
        assertThat(air.causes(0)).containsExactly(Cause.WEAK_PAYLOAD);
        assertThat(air.causes(1)).isEmpty();
        assertThat(air.forecast.sinr(0)).isCloseTo(2.5, withinPercentage(0.1));
        assertThat(air.forecast.outageChances[0]).isNotNaN().isGreaterThan(0.99);
        assertThat(air.forecast.shortfallsDb[0]).isCloseTo(6.02, within(0.05));
    }

    @Test
    void burstsAddToTheNoiseAsFarAsTheyPassTheMatchedFilter() {
        heard.interference[1] = 0.4;
        assertThat(air.causes(0)).containsExactly(Cause.INTERFERENCE);
        assertThat(air.forecast.sinr(0)).isCloseTo(1 / (0.1 + 0.4 / Scene.MATCHED_GAIN), withinPercentage(0.1));
    }

    @Test
    void atAHighTargetTheDistortionAloneSetsTheSinr() {
        Forecasts loud = new Forecasts(options.targetsDb(25, 25));
        loud.heard.distortion = 0.02;
        assertThat(loud.causes(0)).containsExactly(Cause.DISTORTION);
        double ceiling = loud.forecast.sinr(0);
        assertThat(ceiling).isLessThan(1 / 0.02);
        loud.heard.distortion = 0.04;
        assertThat(loud.make().sinr(0)).isCloseTo(ceiling / 2, withinPercentage(5));
    }

    @Test
    void theDistortionOfAMuchStrongerTerminalDrownsItsOwnLink() {
        Forecasts near = new Forecasts(options, 30);
        near.heard.distortion = 3e-3;
        assertThat(near.causes(0)).containsExactly(Cause.NEAR_FAR);
    }

    @Test
    void anUnevenBandIsBlamed() {
        air.ripple(0.5);
        assertThat(air.causes(0)).containsExactly(Cause.BAND);
        assertThat(air.forecast.outageChances[0]).isNotNaN().isGreaterThan(0.99);
    }

    @Test
    void aTargetThatWasLoweredIsPutDownToTheLimit() {
        Forecasts limited = new Forecasts(options.maxPower(1e-3, false));
        assertThat(limited.causes(1)).containsExactly(Cause.LIMIT);
        assertThat(limited.forecast.sinr(1)).isCloseTo(limited.scene.sinr(1), withinPercentage(0.1));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 0.05})
    void theOutageFromMovementIsWithinThreePointsOfThatOverDrawsOfTheChannel(double change) {
        heard.uplinkChange[1] = change;
        heard.downlinkChange[0] = change;
        assertThat(air.causes(0)).containsExactly(Cause.MOTION);

        Scene scene = air.scene;
        double[] h = scene.problem.uplink(1).clone();
        double[] g = scene.problem.downlink(0).clone();
        int outages = 0;
        for (int draw = 0; draw < 10_000; draw++) {
            move(h, change, scene.problem.uplink(1));
            move(g, change, scene.problem.downlink(0));
            outages += Decibels.of(scene.sinr(0)) < 9 ? 1 : 0;
        }
        assertThat(air.forecast.outageChances[0]).isCloseTo(outages / 10_000.0, within(0.03));
    }

    /** One step of a Gauss-Markov process. */
    private void move(double[] from, double change, double[] to) {
        ComplexVectors.copy(from, to);
        ComplexVectors.scale(to, Math.sqrt(1 - change));
        ComplexVectors.addScaled(air.scene.vector(), Math.sqrt(change * ComplexVectors.energy(from) / 3), 0, to);
    }
}
