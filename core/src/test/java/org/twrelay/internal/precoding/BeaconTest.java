package org.twrelay.internal.precoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

class BeaconTest {
    private static final int QUIET = Waveform.BEACON_WINDOW_SAMPLES;
    private static final int END = Air.REPORTING.echoEnd();
    private static final Frame.Window SOUNDINGS = new Frame.Window(QUIET, END);

    private final Plan plan = Air.plan(2, Air.REPORTING, new RelayOptions().beaconLevelDb(-20));
    private final Beacon beacon = new Beacon(plan);
    private final Air air = new Air(plan);

    private SampleBlock alone(SampleBlock received) {
        return beacon.alone(received);
    }

    /** Both antennas hear the soundings this far over the noise. */
    private Air sounding(double snr) {
        return air.source(SOUNDINGS, new double[] {Math.sqrt(snr * Air.NOISE), 0, 0, Math.sqrt(snr * Air.NOISE)});
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0.2, false", "1, true"})
    void thereIsAnEchoOnlyOfWhatStandsOutOfTheNoise(double snr, boolean echoed) {
        sounding(snr);
        for (int frame = 0; frame < 10; frame++) {
            assertThat(alone(air.heard(frame)).length()).isEqualTo(echoed ? END : QUIET);
        }
    }

    @Test
    void theAntennasTakeTurnsToEchoWhatEachHeardWithoutItsOffsetAndAtAboutTheBeaconsLevel() {
        double[] dc = {0.004, -0.008, 0.01, 0.002};
        sounding(1000).offset(dc);
        for (int frame = 0; frame < 3; frame++) {
            SampleBlock received = air.heard(frame);
            SampleBlock sent = alone(received);
            int m = frame % 2;
            double level = Math.sqrt(Samples.variance(sent, m, QUIET, END - QUIET));
            double gain = level / Math.sqrt(Samples.variance(received, m, QUIET, END - QUIET));
            assertThat(sent.time()).isEqualTo(received.time());
            assertThat(level).isBetween(0.06, 0.1001);
            assertThat(Samples.peak(sent, 1 - m, QUIET, END - QUIET)).isZero();
            for (int n = QUIET; n < END; n++) {
                assertThat((double) sent.re(m, n)).isCloseTo(gain * (received.re(m, n) - dc[2 * m]), within(1e-3));
                assertThat((double) sent.im(m, n)).isCloseTo(gain * (received.im(m, n) - dc[2 * m + 1]), within(1e-3));
            }
        }
    }

    @Test
    void theBeaconBeforeAnEchoIsTheSameAsWithout() {
        double[][] plain = Slots.signal(alone(air.heard(0)));
        assertThat(Slots.error(Slots.signal(alone(sounding(100).heard(0))), plain, 0, QUIET))
                .isZero();
        assertThat(Arrays.stream(plain).mapToDouble(ComplexVectors::energy).sum())
                .isCloseTo(0.01 * Waveform.SAMPLES_PER_SYMBOL * Waveform.BEACON_SYMBOLS, withinPercentage(1));
    }

    @Test
    void aSpikeIsEchoedAtNoMoreThanTwiceTheBeaconsAmplitude() {
        SampleBlock received = air.heard(0);
        received.set(0, 500, 0.5f, 0);
        assertThat((double) alone(received).re(0, 500)).isCloseTo(0.2, within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(floats = {Float.NaN, Float.POSITIVE_INFINITY})
    void whatIsNotFiniteIsNotEchoed(float bad) {
        SampleBlock received = sounding(100).heard(0);
        received.set(0, 500, bad, 0);
        assertThat(alone(received).length()).isEqualTo(QUIET);
    }

    @ParameterizedTest
    @CsvSource({"100, 320", "320, 320", "600, 600"})
    void aBlockThatWasCutShortIsEchoedAsFarAsItGoes(int received, int sent) {
        SampleBlock block = sounding(100).heard(0);
        block.setSpan(0, received);
        assertThat(alone(block).length()).isEqualTo(sent);
    }

    @Test
    void theFirstVersionOfTheFrameHasNoEcho() {
        Beacon first = new Beacon(Air.plan(2, Frame.pilot(1024, 64, 8, true), new RelayOptions()));
        assertThat(first.alone(sounding(100).heard(0)).length()).isEqualTo(QUIET);
    }
}
