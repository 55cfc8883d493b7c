package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.solver.Problem;

/** What the relay makes of signals whose true channels, noises and delays the test chose. */
class EstimationTest extends RelayFixture {
    private static final Frame PILOT = Frame.pilot(1536, 64, 8, false);
    private static final double NOISE = 2e-6;

    private final List<Problem> problems = new ArrayList<>();
    private final List<double[]> shares = new ArrayList<>();

    @BeforeEach
    void keepProblems() {
        options.addListener(new RelayListener() {
            @Override
            public void onUpdate(ChannelUpdate update) {
                Problem copy = new Problem(M);
                copy.copyFrom(update.problem());
                problems.add(copy);
                shares.add(new double[] {update.explainedShare(0), update.explainedShare(1), update.noisePower(0)});
            }
        });
    }

    /** White noise, and bursts that repeat in each frame of {@link #PILOT}. */
    private static final class Air implements ScriptedRadio.Signal {
        private final float[][] rows = new float[M][2 * PILOT.periodSamples()];

        Air add(float[] burst, int start, double[] channel) {
            for (int m = 0; m < M; m++) {
                for (int j = 0; j < burst.length; j += 2) {
                    rows[m][2 * start + j] += (float) (channel[2 * m] * burst[j] - channel[2 * m + 1] * burst[j + 1]);
                    rows[m][2 * start + j + 1] +=
                            (float) (channel[2 * m] * burst[j + 1] + channel[2 * m + 1] * burst[j]);
                }
            }
            return this;
        }

        Air sounding(int terminal, float[] symbols, int late, double[] channel) {
            return add(Waveform.burst(symbols), PILOT.soundingWindow(terminal).start() + 8 + late, channel);
        }

        Air pilots(int late1, int late2) {
            return sounding(0, Waveform.pilotSymbols(0), late1, channel(0, 0))
                    .sounding(1, Waveform.pilotSymbols(1), late2, channel(0, 1));
        }

        @Override
        public float[] at(int antenna, long time) {
            SplittableRandom noise = new SplittableRandom(~(time * M + antenna));
            int at = 2 * (int) (time % PILOT.periodSamples());
            return new float[] {
                rows[antenna][at] + 1e-3f * (float) noise.nextGaussian(),
                rows[antenna][at + 1] + 1e-3f * (float) noise.nextGaussian()
            };
        }
    }

    private RelayReport run(ScriptedRadio.Signal signal, int frames) {
        return new Relay(
                        new ScriptedRadio(M, RadioInfo.Timing.LIVE, (long) frames * PILOT.periodSamples(), signal),
                        PILOT,
                        options)
                .run();
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 0, 0", "4, 0.25, -8, 8", "0.01, 9, 8, -8"})
    void aChannelIsWhatIsHeardOverTheTerminalsAmplitude(double p1, double p2, int late1, int late2) {
        options.terminalPowers(p1, p2);
        run(new Air().pilots(late1, late2), 20);
        Problem last = problems.get(19);
        for (int i = 0; i < 2; i++) {
            double[] expected = channel(0, i);
            ComplexVectors.scale(expected, 1 / Math.sqrt(i == 0 ? p1 : p2));
            assertThat(last.uplink(i))
                    .containsExactly(expected, within(0.02 * Math.sqrt(ComplexVectors.energy(expected))));
            assertThat(last.terminalNoise(i)).isCloseTo(NOISE, withinPercentage(5));
            assertThat(shares.get(19)[i]).isBetween(0.995, 1.0);
        }
        assertThat(shares.get(19)[2]).isCloseTo(NOISE, withinPercentage(8));
    }

    @ParameterizedTest
    @ValueSource(ints = {-7, -2, 1, 5})
    void aPilotThatMovesIsFoundInTheSameFrame(int late) {
        Air before = new Air().pilots(0, 0);
        Air after = new Air().pilots(late, 0);
        run((m, t) -> (t < 10L * PILOT.periodSamples() ? before : after).at(m, t), 12);
        assertThat(problems).hasSize(12);
        assertThat(problems.get(10).uplink(0)).containsExactly(channel(0, 0), within(1e-3));
    }

    @Test
    void aCarrierOffsetThatJumpsIsTakenOutOfAFiltersSoundingAtOnce() {
        Air air = new Air().pilots(0, 0);
        options.taps(9);
        RelayReport report = run(
                (m, t) -> {
                    float[] y = air.at(m, t);
                    double phase = t < 20L * PILOT.periodSamples() ? 0 : 0.008 * t;
                    return new float[] {
                        (float) (y[0] * Math.cos(phase) - y[1] * Math.sin(phase)),
                        (float) (y[0] * Math.sin(phase) + y[1] * Math.cos(phase))
                    };
                },
                24);
        assertThat(report.count(Counter.SOUNDINGS_HIT)).isZero();
        assertThat(ComplexVectors.energy(problems.get(20).uplink(0)))
                .isCloseTo(ComplexVectors.energy(channel(0, 0)), withinPercentage(3));
    }

    @Test
    void anotherSignalInAPilotsPlaceIsNotTakenForTheTerminal() {
        Air air = new Air()
                .sounding(0, Waveform.pilotSymbols(0), 0, channel(0, 0))
                .sounding(1, Waveform.symbols(Waveform.Code.PAYLOAD1, 64), 0, channel(0, 1));
        RelayReport report = run(air, 5);
        assertThat(report.count(Counter.TERMINAL2_UNHEARD)).isEqualTo(5);
        assertThat(report.count(Counter.TERMINAL1_UNHEARD)).isZero();
    }

    @ParameterizedTest
    @CsvSource({"-1, 20", "1, 0"})
    void aTerminalIsHeardFromTheLeastSnrUp(double overDb, int heard) {
        double weaker = Math.min(ComplexVectors.energy(channel(0, 0)), ComplexVectors.energy(channel(0, 1)));
        options.leastSnrDb(Decibels.of(weaker / NOISE) + overDb);
        assertThat(run(new Air().pilots(0, 0), 20).count(Counter.SOLVES)).isEqualTo(heard);
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 15", "1, 35", "2, 20"})
    void interferersAreNotTakenForTheTerminalsNoise(int interferers, double overNoiseDb) {
        Air air = new Air().pilots(0, 0);
        run(
                (m, t) -> {
                    float[] y = air.at(m, t);
                    for (int k = 1; k <= interferers; k++) {
                        double phase = new SplittableRandom(7 * t + k).nextDouble(2 * Math.PI) + 2.0 * k * m;
                        y[0] += (float) (Math.sqrt(NOISE * Decibels.toPower(overNoiseDb)) * Math.cos(phase));
                        y[1] += (float) (Math.sqrt(NOISE * Decibels.toPower(overNoiseDb)) * Math.sin(phase));
                    }
                    return y;
                },
                20);
        assertThat(problems.get(problems.size() - 1).terminalNoise(0)).isCloseTo(NOISE, withinPercentage(8));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.1})
    void aSoundingThatAnInterfererHitIsNotUsedAsIfItWereClean(double amplitude) {
        Air air = new Air().pilots(0, 0);
        RelayReport report = run(
                (m, t) -> {
                    float[] y = air.at(m, t);
                    long position = t
                            - 25L * PILOT.periodSamples()
                            - PILOT.soundingWindow(0).start();
                    double phase = new SplittableRandom(t).nextDouble(2 * Math.PI) + 2.0 * m;
                    if (position >= 0 && position < PILOT.soundingWindow(0).length()) {
                        y[0] += (float) (amplitude * Math.cos(phase));
                        y[1] += (float) (amplitude * Math.sin(phase));
                    }
                    return y;
                },
                30);
        assertThat(report.count(Counter.SOUNDINGS_HIT)).isEqualTo(1);
        assertThat(problems.get(25).uplink(0)).containsExactly(channel(0, 0), within(1e-3));
    }

    @Test
    void eachAntennasSkewAndDcOffsetAreFound() {
        int[] delays = {-2, 0, 5};
        Air air = new Air().pilots(0, 0);
        options.deskew(true).removeDc(true);
        RelayReport report = run(
                (m, t) -> {
                    float[] y = air.at(m, t + PILOT.periodSamples() - delays[m]);
                    return new float[] {y[0] + 0.02f * m, y[1] - 0.03f};
                },
                40);
        for (int m = 0; m < M; m++) {
            assertThat(report.skewSamples().get(m)).isCloseTo(delays[m] - 1, within(0.02));
        }
        assertThat(report.explainedShares()).allMatch(share -> share > 0.995);
        assertThat(shares.get(39)[2]).isCloseTo(NOISE, withinPercentage(8));
    }

    /** Antenna j's chain sends with the gain {@code ratios[j]} and j samples late; all receive alike. */
    private RelayReport calibrate(double pilotSnrDb, double[] ratios) {
        Air air = new Air().pilots(0, 0);
        double coupling = Math.sqrt(NOISE * Decibels.toPower(pilotSnrDb) / 256);
        for (int j = 0; j < M; j++) {
            double[] heard = new double[2 * M];
            for (int k = 0; k < M; k++) {
                heard[2 * k] = k == j ? 0 : coupling * ratios[2 * j];
                heard[2 * k + 1] = k == j ? 0 : coupling * ratios[2 * j + 1];
            }
            air.add(Waveform.burst(Waveform.calibrationSymbols()), PILOT.turnSamples() + 512 * j + 64 + j, heard);
        }
        options.calibrate(3, -18);
        return run(air, 9);
    }

    @ParameterizedTest
    @CsvSource({"22, 0, 9", "28, 3, 0"})
    void aCalibrationNeedsPilots25DecibelsOverTheNoise(double pilotSnrDb, int good, int failed) {
        RelayReport report = calibrate(pilotSnrDb, new double[] {1, 0, 1, 0, 1, 0});
        assertThat(report.count(Counter.CALIBRATIONS)).isEqualTo(good);
        assertThat(report.count(Counter.CALIBRATIONS_FAILED)).isEqualTo(failed);
        assertThat(report.calibration().isPresent()).isEqualTo(good > 0);
        report.calibration().ifPresent(found -> assertThat(found.pilotSnrDb()).isCloseTo(pilotSnrDb, within(1.5)));
    }

    @Test
    void aCalibrationFindsEachChainAndTurnsTheUplinkIntoTheDownlink() {
        double[] ratios = {1, 0, 0, 2, -0.3, -0.4};
        Calibration found = calibrate(55, ratios).calibration().orElseThrow();
        double[][] expected = {{0, 0, -1}, {6.02, 90, 0}, {-6.02, -126.87, 1}};
        Problem last = problems.get(problems.size() - 1);
        for (int m = 0; m < M; m++) {
            assertThat(found.antennas().get(m).gainDb()).isCloseTo(expected[m][0], within(0.05));
            assertThat(found.antennas().get(m).phaseDegrees()).isCloseTo(expected[m][1], within(0.5));
            assertThat(found.antennas().get(m).delaySamples()).isCloseTo(expected[m][2], within(0.02));
            double[] h = last.uplink(0);
            assertThat(last.downlink(0)[2 * m])
                    .isCloseTo(ratios[2 * m] * h[2 * m] - ratios[2 * m + 1] * h[2 * m + 1], within(1e-3));
            assertThat(last.downlink(0)[2 * m + 1])
                    .isCloseTo(ratios[2 * m] * h[2 * m + 1] + ratios[2 * m + 1] * h[2 * m], within(1e-3));
        }
        assertThat(found.residualDb()).isBetween(-70.0, -40.0);

        problems.clear();
        options.set(RelayOptions.CALIBRATE, false).calibration(found);
        run(new Air().pilots(0, 0), 9);
        assertThat(problems.get(7).downlink(0)).containsExactly(last.downlink(0), within(1e-3));
    }
}
