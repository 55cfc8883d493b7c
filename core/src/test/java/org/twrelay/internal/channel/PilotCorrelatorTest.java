package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Plan;

class PilotCorrelatorTest {
    private static final double[] FIRST = {0.03, -0.01, 0, 0};
    private static final double[] SECOND = {0, 0, 0.02, 0.06};
    private static final int ON_TIME = Air.PILOT.pilotStart(1);

    private final Plan plan = Air.plan(2, Air.PILOT, new RelayOptions());
    private final NoiseCovariance noise = Soundings.noise(1, 1);
    private final PilotCorrelator correlator = new PilotCorrelator(plan, 1);
    private final double[] peak = new double[4];

    private SampleBlock pilot(int late) {
        return new Air(plan)
                .pilot(1, late, FIRST)
                .offset(new double[] {0.3, 0, 0, -0.2})
                .heard(0);
    }

    @ParameterizedTest
    @ValueSource(ints = {-8, 0, 3, 8})
    void thePeakIsTheChannelTimesThePilotsEnergyWhateverTheOffset(int late) {
        assertThat(correlator.find(pilot(late), noise, peak)).isEqualTo(ON_TIME + late);
        assertThat(Air.times(peak, 1.0 / 128, 0)).containsExactly(FIRST, within(0.001));
        assertThat(correlator.findAgain(pilot(late), noise, peak, 0)).isEqualTo(ON_TIME + late);
    }

    @ParameterizedTest
    @CsvSource({"1, 5", "8, -4"})
    void eachAntennaCountsAgainstItsOwnNoise(double secondNoise, int late) {
        SampleBlock slot = new Air(plan).pilot(1, -4, FIRST).pilot(1, 5, SECOND).heard(0);
        assertThat(correlator.find(slot, Soundings.noise(1, secondNoise), peak)).isEqualTo(ON_TIME + late);
    }

    @ParameterizedTest
    @CsvSource({"0.5, -4", "2, 5"})
    void theLastPlaceIsKeptWithoutASearchOnlyWhileItsPeakIsSure(double sureShare, int late) {
        correlator.find(pilot(-4), noise, peak);
        SampleBlock slot = new Air(plan).pilot(1, -4, FIRST).pilot(1, 5, SECOND).heard(1);
        assertThat(correlator.findAgain(slot, noise, peak, sureShare * ComplexVectors.energy(peak)))
                .isEqualTo(ON_TIME + late);
    }

    @ParameterizedTest
    @CsvSource({"0, 1, 1", "0, -1, -1", "8, 9, 8", "-8, -9, -8"})
    void aPilotThatSlipsIsFollowedWithinTheTimingWindow(int before, int after, int late) {
        correlator.find(pilot(before), noise, peak);
        assertThat(correlator.findAgain(pilot(after), noise, peak, 0)).isEqualTo(ON_TIME + late);
    }
}
