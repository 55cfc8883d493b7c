package org.twrelay.app.sweep;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.plan.Band;
import org.twrelay.solver.Problem;

/**
 * What one matrix needs on channels that are not flat. It is solved for their strongest directions, as the relay would,
 * and each link's aim is then raised until the link meets its target behind an equaliser.
 */
final class OneMatrix {
    private static final int ROUNDS = 40;
    private static final int POWER_ITERATIONS = 20;
    private static final double CLOSE = 1.005;

    private OneMatrix() {}

    /** The power in dB, or infinity where the targets are not met. */
    static double powerDb(Trial trial, ChannelState channels, Band band) {
        Problem problem = trial.problem.setChannels(strongest(channels, 0, band), strongest(channels, 1, band));
        double[] targets = {problem.target(0), problem.target(1)};
        for (int round = 0; round < ROUNDS && Double.isFinite(trial.powerDb()); round++) {
            ZMatrixRMaj a = trial.solution.matrix().toDense();
            double[] shortfalls = new double[2];
            Arrays.setAll(shortfalls, i -> targets[i] / sinr(problem, a, channels, i, band));
            if (Math.max(shortfalls[0], shortfalls[1]) < CLOSE && round > 0) {
                return Decibels.of(power(problem, a, channels, band));
            }
            problem.setTargets(problem.target(0) * shortfalls[0], problem.target(1) * shortfalls[1]);
        }
        return Double.POSITIVE_INFINITY;
    }

    private static double[] strongest(ChannelState channels, int terminal, Band band) {
        double[] direction = channels.uplink(terminal, band.points() / 2);
        for (int round = 0; round < POWER_ITERATIONS; round++) {
            double[] product = new double[direction.length];
            for (int k = 0; k < band.points(); k++) {
                double[] h = channels.uplink(terminal, k);
                ComplexVectors.addScaled(
                        h,
                        band.weight(k) * ComplexVectors.innerRe(h, direction),
                        band.weight(k) * ComplexVectors.innerIm(h, direction),
                        product);
            }
            double along = ComplexVectors.innerRe(direction, product) / ComplexVectors.energy(direction);
            ComplexVectors.scale(product, Math.sqrt(along / ComplexVectors.energy(product)));
            direction = product;
        }
        return direction;
    }

    /** The problem's targets are over the whole sampled band, and a terminal's matched filter doubles that. */
    private static double sinr(Problem problem, ZMatrixRMaj a, ChannelState channels, int terminal, Band band) {
        ZMatrixRMaj row = new ZMatrixRMaj(1, a.numCols);
        double error = 0;
        for (int k = 0; k < band.points(); k++) {
            CommonOps_ZDRM.mult(new ZMatrixRMaj(1, a.numRows, true, channels.downlink(terminal, k)), a, row);
            double wanted = problem.power(1 - terminal)
                    * ComplexVectors.productPower(row.data, channels.uplink(1 - terminal, k));
            error += band.weight(k)
                    / (1
                            + Waveform.SAMPLES_PER_SYMBOL
                                    * wanted
                                    / (problem.relayNoiseThrough(row.data) + problem.terminalNoise(terminal)));
        }
        return (1 / error - 1) / Waveform.SAMPLES_PER_SYMBOL;
    }

    private static double power(Problem problem, ZMatrixRMaj a, ChannelState channels, Band band) {
        double power = 0;
        for (int m = 0; m < a.numRows; m++) {
            double[] row = Arrays.copyOfRange(a.data, a.getIndex(m, 0), a.getIndex(m + 1, 0));
            power += problem.relayNoiseThrough(row);
            for (int k = 0; k < band.points(); k++) {
                for (int i = 0; i < 2; i++) {
                    power +=
                            band.weight(k) * problem.power(i) * ComplexVectors.productPower(row, channels.uplink(i, k));
                }
            }
        }
        return power;
    }
}
