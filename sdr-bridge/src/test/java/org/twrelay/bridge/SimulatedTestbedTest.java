package org.twrelay.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.ChannelUpdate;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.Relay;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.RelayReport;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.radio.ForwardingRadio;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Method;

@ParameterizedClass
@EnumSource(
        names = {"SHARED", "DEDICATED"},
        value = RelayOptions.Threading.class)
class SimulatedTestbedTest {
    private static final Frame SHARED_CLOCK = Frame.pilot(4096, 256, 8, false);
    private static final Frame WITH_BEACON = Frame.pilot(4096, 256, 8, true);

    @Parameter
    RelayOptions.Threading threading;

    private record Run(SimulatedTestbed testbed, RelayReport report) {
        double worstSinrDb() {
            return Math.min(testbed.quality(0).sinrDb(), testbed.quality(1).sinrDb());
        }
    }

    private static Run run(Frame frame, TestbedOptions testbedOptions, RelayOptions options, int frames) {
        SimulatedTestbed testbed = new SimulatedTestbed(frame, testbedOptions);
        return new Run(testbed, new Relay(testbed, frame, options.frameLimit(frames)).run());
    }

    private static TestbedOptions impaired(long seed) {
        return new TestbedOptions(4, 1e6)
                .seed(seed)
                .levelsDb(33, -55)
                .coherenceFrames(500)
                .impairments(new TestbedOptions.Impairments(3, 1.5, 10, 0.01, 2, 2.4e9, 12));
    }

    private RelayOptions cold() {
        return new RelayOptions()
                .threading(threading, RelayOptions.Waiting.BACKOFF)
                .warmUpFrames(0);
    }

    private RelayOptions corrected() {
        return cold().deskew(true).removeDc(true).calibrate(50, -18);
    }

    @ParameterizedTest
    @CsvSource({"1, 2", "3, 4", "5, 6", "7, 8", "9, 34"})
    void imperfectRadiosMeetTheTargetNearTheIdealPower(long onOneThread, long onThree) {
        long seed = threading == RelayOptions.Threading.SHARED ? onOneThread : onThree;
        Run run = run(WITH_BEACON, impaired(seed), corrected(), 120);

        assertThat(run.report().count(Counter.FRAMES_RELAYED)).isGreaterThan(100);
        assertThat(run.report().count(Counter.CALIBRATIONS)).isEqualTo(3);
        assertThat(run.worstSinrDb()).isNotNaN().isGreaterThan(9);
        assertThat(Decibels.of(run.testbed().sentPower() / run.testbed().idealPower()))
                .isBetween(-1.5, 1.5);
    }

    @Test
    void theyMissItWithoutCalibrationAndWithoutSkewCorrection() {
        assertThat(run(WITH_BEACON, impaired(2), cold().deskew(true).removeDc(true), 60)
                        .worstSinrDb())
                .isLessThan(8);
        Run skewed = run(WITH_BEACON, impaired(2), corrected().deskew(false), 60);
        assertThat(skewed.worstSinrDb()).isLessThan(8);
        assertThat(skewed.report().explainedShares()).allMatch(share -> share < 0.9);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 12})
    void calibrationServesTwoAntennasAndMoreThanFitInOneFrame(int antennas) {
        TestbedOptions testbed = new TestbedOptions(antennas, 1e6)
                .levelsDb(40, -55)
                .coherenceFrames(500)
                .impairments(new TestbedOptions.Impairments(3, 1.5, 10, 0.01, 2, 2.4e9, 12));
        assertThat(run(WITH_BEACON, testbed, corrected(), 60).worstSinrDb())
                .isNotNaN()
                .isGreaterThan(9);
    }

    @Test
    void whiteningDiscountsAnInterferer() {
        TestbedOptions testbed = new TestbedOptions(4, 1e6).interfererDb(25);
        Run whitened = run(SHARED_CLOCK, testbed, cold().terminalNoises(3.16e-6, 3.16e-6), 60);
        assertThat(whitened.worstSinrDb()).isNotNaN().isGreaterThan(9.5);
        assertThat(Decibels.of(
                        whitened.testbed().sentPower() / whitened.testbed().idealPower()))
                .isLessThan(0.3);
        Run plain = run(SHARED_CLOCK, testbed, cold().whiten(false).terminalNoises(3.16e-6, 3.16e-6), 60);
        assertThat(Decibels.of(plain.testbed().sentPower() / plain.testbed().idealPower()))
                .isNotNaN()
                .isGreaterThan(1);
    }

    @Test
    void anInterfererAtTheRelayLeavesTheTerminalsOnTarget() {
        Run run = run(SHARED_CLOCK, new TestbedOptions(4, 1e6).interfererDb(15), cold(), 60);
        assertThat(run.testbed().quality(0).sinrDb()).isCloseTo(10, within(0.3));
        assertThat(run.testbed().sentPower()).isCloseTo(run.testbed().idealPower(), withinPercentage(5));
    }

    @Test
    void aMarginRaisesWhatTheTerminalsMeasure() {
        assertThat(run(SHARED_CLOCK, new TestbedOptions(4, 1e6), cold().marginDb(2), 50)
                        .worstSinrDb())
                .isCloseTo(12, within(0.3));
    }

    @Test
    void aSilentTerminalIsReportedAndNothingIsRelayed() {
        Run run = run(WITH_BEACON, impaired(1).silentTerminal(1), corrected(), 40);
        assertThat(run.report().count(Counter.FRAMES_RELAYED)).isZero();
        assertThat(run.report().count(Counter.TERMINAL2_UNHEARD)).isEqualTo(39);
        assertThat(run.report().count(Counter.TERMINAL1_UNHEARD)).isLessThan(10);
    }

    @Test
    void theSameSeedGivesTheSameRunAsOnOneThread() {
        RelayOptions shared = corrected().threading(RelayOptions.Threading.SHARED, RelayOptions.Waiting.BACKOFF);
        assertThat(run(WITH_BEACON, impaired(3), corrected(), 40).testbed().quality(0))
                .isEqualTo(run(WITH_BEACON, impaired(3), shared, 40).testbed().quality(0));
    }

    @Test
    void theStagesAllocateNothingOverAHundredThousandFramesWithANewChannelInEach() {
        Frame frame = Frame.pilot(736, 48, 0, false);
        SimulatedTestbed testbed = new SimulatedTestbed(frame, new TestbedOptions(2, 1e6).levelsDb(40, -55));
        SampleBlock loop = new SampleBlock(2, 64 * frame.periodSamples(), SampleFormat.CF32);
        for (int n = 0; n < loop.capacity(); ) {
            n += testbed.receive(loop, n, loop.capacity() - n);
        }
        // The testbed's terminals would take most of the time, so the relay hears 64 of its frames again and again.
        Radio looping = new ForwardingRadio(testbed) {
            private long time;
            private int count;

            @Override
            public int receive(SampleBlock block, int offset, int maxSamples) {
                time += count;
                count = (int) Math.min(maxSamples, loop.capacity() - time % loop.capacity());
                block.copyFrom(loop, (int) (time % loop.capacity()), offset, count);
                return count;
            }

            @Override
            public long receivedTime() {
                return time;
            }

            @Override
            public void transmit(SampleBlock block, boolean endOfBurst) {}
        };
        RelayReport report = new Relay(looping, frame, cold().warmUpFrames(-1).frameLimit(100_000)).run();
        assertThat(report.count(Counter.SOLVES)).isEqualTo(100_000);
        assertThat(report.hotPathBytes()).isZero();
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void noSolverAllocatesNorDoesAnyCorrection(Method method) {
        RelayOptions options = corrected().warmUpFrames(500).solver(method, 32);
        RelayReport report = run(WITH_BEACON, impaired(1), options, 70).report();
        assertThat(report.count(Counter.SOLVES)).isGreaterThan(55);
        assertThat(report.count(Counter.CALIBRATIONS)).isEqualTo(2);
        assertThat(report.hotPathBytes()).isZero();
    }

    /** The receive stage runs the testbed, so its count takes in the terminals. */
    @ParameterizedTest
    @EnumSource(names = {"NONE", "AUTO"})
    void theTerminalsAllocateNothingAmongNeighbours(Coding coding) {
        TestbedOptions testbed = impaired(1)
                .coding(coding)
                .set(TestbedOptions.TONE_DB, 15.0)
                .set(TestbedOptions.TONE_OFFSET_HZ, 130e3)
                .set(TestbedOptions.INTERFERER_TERMINALS_DB, 20.0)
                .set(TestbedOptions.INTERFERER_DUTY, 0.1)
                .set(TestbedOptions.RESTART_FRAME, 30);
        RelayReport report =
                run(WITH_BEACON, testbed, corrected().warmUpFrames(500), 70).report();
        assertThat(report.count(Counter.FRAMES_RELAYED)).isGreaterThan(40);
        assertThat(report.hotPathBytes()).isZero();
    }

    @Test
    void theAllocationCounterSeesAListenerThatAllocates() {
        List<ZMatrixRMaj> kept = new ArrayList<>();
        RelayOptions options = cold().addListener(new RelayListener() {
            @Override
            public void onUpdate(ChannelUpdate update) {
                kept.add(update.solution().matrix().toDense());
            }
        });
        assertThat(run(SHARED_CLOCK, new TestbedOptions(4, 1e6), options, 40)
                        .report()
                        .hotPathBytes())
                .isGreaterThan(5000);
    }
}
