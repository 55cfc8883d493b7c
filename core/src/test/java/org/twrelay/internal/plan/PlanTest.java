package org.twrelay.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Calibration;
import org.twrelay.Frame;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.Ripple;
import org.twrelay.SampleFormat;
import org.twrelay.internal.Air;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;

class PlanTest {
    private final RelayOptions options = new RelayOptions();

    private Plan recorded(Frame frame) {
        return Plan.of(new RadioInfo(4, 1e6, SampleFormat.CF32, RadioInfo.Timing.RECORDED), frame, options);
    }

    private static void assertRefused(int antennas, Frame frame, RelayOptions options, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Air.plan(antennas, frame, options))
                .withMessageContaining(cause);
    }

    @Test
    void onTheAirEachAntennaKeepsItsBackOffAndARecordingHasNoLimit() {
        PowerLimit live = Air.plan(4, Air.PILOT, options.backoffDb(20)).limit();
        assertThat(live.perAntenna()).isCloseTo(0.01, within(1e-15));
        assertThat(live.total()).isCloseTo(0.04, within(1e-15));
        assertThat(recorded(Air.PILOT).limit().total()).isInfinite();
        options.asIfOnAir();
        assertThat(recorded(Air.PILOT).limit()).isEqualTo(live);
    }

    @ParameterizedTest
    @CsvSource({"-30, 1, 0.001", "-10, 1, 0.01", "-10, 0.002, 0.002"})
    void theRelaysOwnSignalsKeepWithinBothLimits(double levelDb, double mostPower, double expected) {
        options.backoffDb(20).maxPower(mostPower, false).beaconLevelDb(levelDb).calibrate(0, levelDb);
        Plan plan = Air.plan(4, Air.PILOT, options);
        assertThat(plan.beaconPower()).isCloseTo(expected, within(1e-15));
        assertThat(plan.calibrationPilotPower()).isCloseTo(expected, within(1e-15));
    }

    @Test
    void eachTerminalGetsItsOwnFiguresAsRatios() {
        assertThat(recorded(Air.PILOT).terminalNoise(0)).isNaN();
        options.targetsDb(10, 20).terminalPowers(2, 3).terminalNoises(4, 5).echoResidualsDb(-10, -20);
        Plan plan = recorded(Air.PILOT);
        Problem expected = new Problem(4).setPowers(2, 3).setTargets(10, 100).setEchoResiduals(0.1, 0.01);
        assertThat(plan.links()).usingRecursiveComparison().isEqualTo(expected);
        assertThat(plan.terminalNoise(1)).isEqualTo(5);
    }

    @Test
    void thePreambleReachesPastTheSecondSoundingAndThePayloadFollowsIt() {
        assertThat(recorded(Air.PILOT).preambleSamples()).isEqualTo(128 + 2 * 168 + SkewFilter.REACH);
        assertThat(recorded(Air.BLIND).preambleSamples()).isEqualTo(704 + 8 + SkewFilter.REACH);
        assertThat(recorded(Air.BLIND.withSlot(710, 0)).preambleSamples()).isEqualTo(710);
        assertThat(recorded(Air.BLIND).payloadDelaySamples(0)).isEqualTo((704 + 1024) / 2.0 - (160 + 416) / 2.0);
    }

    @Test
    void aFilterTakesOverTheSkewAndTheCheckOfFlatness() {
        options.deskew(true);
        Plan flat = recorded(Air.PILOT);
        assertThat(flat.deskews()).isTrue();
        assertThat(flat.checkedFrequencies()).hasSize(8).startsWith(-7.0 / 32).endsWith(7.0 / 32);
        options.taps(9);
        Plan filter = recorded(Air.PILOT);
        assertThat(filter.deskews()).isFalse();
        assertThat(filter.checkedFrequencies()).isEmpty();
        assertThat(flat.isWideband())
                .as("a plan keeps the options that it was given")
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "4, 8192, 1024",
        "4, 32767, 1024",
        "4, 100000, 4096",
        "4, 400000, 8192",
        "16, 100000, 2048",
        "64, 32768, 1024"
    })
    void aLongSlotGetsLongerBlocksThatStillFitTheCache(int antennas, int slot, int block) {
        assertThat(Air.plan(antennas, Air.PILOT.withSlot(slot, 0), options).blockSamples())
                .isEqualTo(block);
    }

    @ParameterizedTest
    @CsvSource({"9, 960", "33, 896", "129, 1024"})
    void aFiltersBlocksAreWholeSegmentsOfItsTransform(int taps, int block) {
        assertThat(Air.plan(4, Air.PILOT.withSlot(8192, 0), options.taps(taps)).blockSamples())
                .isEqualTo(block);
    }

    @Test
    void aRecordedSlotIsOneBlockAndALiveOneIsCutUp() {
        Frame frame = Air.PILOT.withSlot(5000, 0);
        assertThat(recorded(frame).blockSamples()).isEqualTo(5000);
        assertThat(Air.plan(4, frame, options).blockSamples()).isEqualTo(RelayOptions.LIVE_BLOCK_SAMPLES);
        assertThat(Air.plan(4, frame, options.blockSamples(6000)).blockSamples())
                .isEqualTo(5000);
    }

    @Test
    void whatDoesNotGoTogetherIsRefusedWithItsCause() {
        Calibration single = new Calibration(List.of(new Calibration.Antenna(0, 0, 0)), -40, 40);
        Ripple ripple = new Ripple(List.of(0.0), List.of(List.of(new Ripple.Point(0, 0))));
        assertRefused(4, Air.BLIND, new RelayOptions().taps(9), "designed from pilots");
        assertRefused(17, Air.PILOT, new RelayOptions().taps(9), "at most 16 antennas");
        assertRefused(4, Frame.unsounded(1024, 0), options, "sounding or a source");
        assertRefused(4, Air.PILOT, new RelayOptions().outage(0.1), "version 2");
        assertRefused(4, Air.PILOT.withSlot(511, 0), new RelayOptions().calibrate(0, -18), "slot of 512");
        assertRefused(4, Air.PILOT, new RelayOptions().calibration(single), "not for 4 antennas");
        assertRefused(1, Air.PILOT, new RelayOptions().ripple(ripple), "goes with a calibration");
    }
}
