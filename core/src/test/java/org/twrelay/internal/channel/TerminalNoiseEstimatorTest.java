package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.plan.Band;

/** The beacon is sent at -20 dB, and the terminal's noise is at -60 dB. */
class TerminalNoiseEstimatorTest {
    private final RelayOptions options = new RelayOptions().beaconLevelDb(-20);

    private TerminalNoiseEstimator estimator(int antennas, int version) {
        return new TerminalNoiseEstimator(Air.plan(antennas, Frame.pilot(1024, 64, 8, true, version), options));
    }

    /** A single antenna's downlink of this power. */
    private static void hear(TerminalNoiseEstimator noise, long frame, double power, double snrDb, int ageFrames) {
        LinkReport report = Soundings.report(snrDb, 0, 0);
        report.beaconAgeFrames = ageFrames;
        noise.update(frame, new double[] {0, Math.sqrt(power)}, report);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 9})
    void theNoiseIsTheBeaconFromItsFourAntennasOverTheReportedSnr(int taps) {
        options.taps(taps);
        Band band = Air.plan(8, Air.REPORTING, options).band();
        double[] centre = {0.1, 0, 9, 9, 0, 0.3, 9, 9, -0.1, 0, 9, 9, 0.2, 0.5, 9, 9};
        // The power rises evenly across the band, so its mean is the centre's.
        double[] downlink = DoubleStream.of(band.frequencies())
                .flatMap(f -> DoubleStream.of(Air.times(centre, Math.sqrt(1 + 2 * f), 9 * f)))
                .toArray();
        TerminalNoiseEstimator noise = estimator(8, 1);
        noise.update(0, downlink, Soundings.report(Double.NaN, 0, 0));
        assertThat(noise.isKnown()).isFalse();
        noise.update(1, downlink, Soundings.report(30, 0, 0));
        assertThat(noise.isKnown()).isTrue();
        assertThat(noise.power()).isCloseTo(1e-6, withinPercentage(1e-3));
    }

    @ParameterizedTest
    @CsvSource({"1, false, 8", "1, true, 32", "2, false, 32"})
    void aReportCountsForAnEighthOrLessWhereTheChannelMayMove(int version, boolean predict, int averaged) {
        options.predict(predict);
        TerminalNoiseEstimator noise = estimator(1, version);
        IntStream.range(0, 40).forEach(k -> hear(noise, k, 0.1, 30, 1));
        hear(noise, 40, 0.1, 26, 1);
        assertThat(Decibels.of(noise.power())).isCloseTo(-60 + 4.0 / averaged, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"0, 19.5", "1, 19.5", "15, 5.5"})
    void aReportIsSetAgainstTheChannelHalfwayThroughItsBeaconsFrame(int ageFrames, double heardAt) {
        TerminalNoiseEstimator noise = estimator(1, 2);
        IntStream.range(1, 20).forEach(k -> hear(noise, k, k, Double.NaN, 0));
        hear(noise, 20, 20, 40 + Decibels.of(heardAt), ageFrames);
        assertThat(noise.power()).isCloseTo(1e-6, withinPercentage(1e-6));
    }

    @Test
    void thePresentChannelStandsInForOneThatWasNotSounded() {
        TerminalNoiseEstimator noise = estimator(1, 2);
        hear(noise, 1, 0.1, 30, 1);
        assertThat(noise.power()).isCloseTo(1e-6, withinPercentage(1e-6));
    }

    @Test
    void aDownlinkOfNothingSpoilsNothing() {
        TerminalNoiseEstimator noise = estimator(1, 1);
        hear(noise, 0, 0.1, 30, 1);
        hear(noise, 1, 0, 30, 1);
        assertThat(noise.power()).isCloseTo(1e-6, withinPercentage(1e-6));
    }
}
