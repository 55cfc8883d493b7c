package org.twrelay.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.internal.Air;

class BandTest {
    /** Of our pulse, with a roll-off of 0.35 at two samples a symbol. It integrates to 1. */
    private static double raisedCosine(double frequency) {
        return 1 + Math.cos(Math.PI * Math.max(0, Math.min(1, (Math.abs(frequency) - 0.1625) / 0.175)));
    }

    /** Equal tones, 1/256 of the rate apart, with the phases of a chirp. */
    private static float[] tones(double from, double to) {
        float[] samples = new float[2 * 256];
        for (long k = Math.round(256 * from); k <= Math.round(256 * to); k++) {
            for (int n = 0; n < 256; n++) {
                double phase = 2 * Math.PI * k * (n + k / 2.0 - 128) / 256;
                samples[2 * n] += (float) Math.cos(phase);
                samples[2 * n + 1] += (float) Math.sin(phase);
            }
        }
        return samples;
    }

    @ParameterizedTest
    @CsvSource({"3, 64", "33, 64", "65, 128"})
    void ourPilotsWeighEachFrequencyByTheRaisedCosineOnAGridThatTheFilterNeeds(int taps, int grid) {
        Band band = Band.of(Air.PILOT, taps);
        assertThat(band.spacing()).isEqualTo(1.0 / grid);
        assertThat(band.frequency(0)).isBetween(-0.3375, -0.31);
        assertThat(DoubleStream.of(band.weights()).sum()).isCloseTo(1, within(1e-12));
        for (int k = 0; k < band.points(); k++) {
            assertThat(band.frequencies()[k]).isEqualTo((k - (band.points() - 1) / 2.0) / grid);
            assertThat(band.weight(k) * grid).isCloseTo(raisedCosine(band.frequency(k)), within(0.03));
        }
    }

    @Test
    void otherPilotsGiveTheFrequenciesThatBothHave() {
        Band band = Band.of(Air.BLIND.withPilots(tones(-0.25, 0.25), tones(0.125, 0.375)), 9);
        assertThat(band.frequency(0)).isCloseTo(0.125, within(1.0 / 64));
        assertThat(band.frequency(band.points() - 1)).isCloseTo(0.25, within(1.0 / 64));
    }

    @Test
    void pilotsThatShareNothingAreRefused() {
        Frame frame = Air.BLIND.withPilots(tones(-0.3, -0.1), tones(0.1, 0.3));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Band.of(frame, 9))
                .withMessageContaining("same frequencies");
    }

    @Test
    void theQuantilesOfAnEvenBandAreEvenlySpaced() {
        Band band = Band.of(Air.BLIND.withPilots(tones(-0.1, 0.3), tones(-0.1, 0.3)), 1);
        assertThat(band.quantiles(4)).containsExactly(new double[] {-0.05, 0.05, 0.15, 0.25}, within(0.004));
    }
}
