package org.twrelay.bridge.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.ejml.data.Complex_F64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.bridge.DelayProfile;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.ComplexVectors;

class TappedDelayLineTest {
    private static final Frame FRAME = Frame.pilot(1024, 64, 8, false);

    private final TestbedOptions options = new TestbedOptions(4, 1e6).levelsDb(30, -30);

    private ChannelModel model(double spreadSamples) {
        options.set(TestbedOptions.DELAY_SPREAD_SECONDS, spreadSamples / 1e6);
        return ChannelModel.of(new Scenario(options), FRAME, new SplittableRandom(1));
    }

    /** A spread of 20 samples needs more taps than one filter holds. */
    @ParameterizedTest
    @CsvSource({"TDL_A, 1, 0", "TDL_A, 20, 0", "TDL_D, 2, 0", "TDL_C, 1, 30"})
    void aToneMeetsTheFrequencyResponse(DelayProfile profile, double spreadSamples, double speedKmh) {
        options.set(TestbedOptions.DELAY_PROFILE, profile).set(TestbedOptions.SPEED_KMH, speedKmh);
        ChannelModel model = model(spreadSamples);
        model.nextSlot(0, true);
        double step = 2 * Math.PI * 0.2;
        float[] out = new float[2 * 1024];
        model.carry(tone(1024, 1, -512 * step, step), 1, 2, 0, 100, 1024, out);
        double[] response = new double[8];
        model.respond(1, 0.2, response);
        assertThat(new double[] {out[1024], out[1025]})
                .containsExactly(Arrays.copyOfRange(response, 4, 6), within(3e-3));
    }

    /** Close by, the correlation over frequency is 1 - (2π·distance·spread)² / 2 for any profile. */
    @Test
    void itHasUnitPowerAndItsDelaySpread() {
        ChannelModel model = model(2);
        double[] here = new double[8];
        double[] near = new double[8];
        Complex_F64 product = new Complex_F64();
        double[] energies = new double[2];
        for (int draw = 0; draw < 1000; draw++) {
            model.nextSlot(0, true);
            model.respond(0, 0, here);
            model.respond(0, 0.002, near);
            product.real += ComplexVectors.innerRe(here, near);
            product.imaginary += ComplexVectors.innerIm(here, near);
            energies[0] += ComplexVectors.energy(here);
            energies[1] += ComplexVectors.energy(near);
        }
        double correlation = product.getMagnitude() / Math.sqrt(energies[0] * energies[1]);
        assertThat(energies[0] / 4000).isCloseTo(1, within(0.05));
        assertThat(Math.sqrt(2 - 2 * correlation) / (2 * Math.PI * 0.002)).isCloseTo(2, within(0.1));
    }
}
