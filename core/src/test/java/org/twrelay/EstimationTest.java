package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.solver.Problem;

/** That the front end, the calibrator and the estimators are joined up in a run. Each has its own tests beside it. */
class EstimationTest extends RelayFixture {
    private static final Frame PILOT = Frame.pilot(1536, 64, 8, false);
    private static final double NOISE = 2e-6;

    private final List<Problem> problems = new ArrayList<>();
    private final List<Double> noises = new ArrayList<>();

    @BeforeEach
    void keepProblems() {
        options.addListener(new RelayListener() {
            @Override
            public void onUpdate(ChannelUpdate update) {
                Problem copy = new Problem(M);
                copy.copyFrom(update.problem());
                problems.add(copy);
                noises.add(update.noisePower(0));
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

        Air sounding(int terminal, float[] symbols, double[] channel) {
            return add(Waveform.burst(symbols), PILOT.soundingWindow(terminal).start() + 8, channel);
        }

        Air pilots() {
            return sounding(0, Waveform.pilotSymbols(0), channel(0, 0))
                    .sounding(1, Waveform.pilotSymbols(1), channel(0, 1));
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

    @Test
    void anotherSignalInAPilotsPlaceIsNotTakenForTheTerminal() {
        Air air = new Air()
                .sounding(0, Waveform.pilotSymbols(0), channel(0, 0))
                .sounding(1, Waveform.symbols(Waveform.Code.PAYLOAD1, 64), channel(0, 1));
        RelayReport report = run(air, 5);
        assertThat(report.count(Counter.TERMINAL2_UNHEARD)).isEqualTo(5);
        assertThat(report.count(Counter.TERMINAL1_UNHEARD)).isZero();
    }

    @Test
    void eachAntennasSkewAndDcOffsetAreFound() {
        int[] delays = {-2, 0, 5};
        Air air = new Air().pilots();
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
        assertThat(noises.get(39)).isCloseTo(NOISE, withinPercentage(8));
    }

    /** Antenna j's chain sends with the gain {@code ratios[j]} and j samples late; all receive alike. */
    private RelayReport calibrate(double pilotSnrDb, double[] ratios) {
        Air air = new Air().pilots();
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
        run(new Air().pilots(), 9);
        assertThat(problems.get(7).downlink(0)).containsExactly(last.downlink(0), within(1e-3));
    }
}
