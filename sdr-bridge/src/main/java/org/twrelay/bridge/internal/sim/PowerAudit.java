package org.twrelay.bridge.internal.sim;

import org.HdrHistogram.Histogram;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.decompose.chol.CholeskyDecompositionInner_ZDRM;
import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.Decibels;
import org.twrelay.internal.waveform.Waveform;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;

/**
 * Sets the power that the relay sent beside the least that the true channels would have needed, and counts the frames
 * that it did not serve.
 */
public final class PowerAudit {
    private static final int EXCESS_RANGE_DB = 40;

    private final Solver solver;
    private final Problem truth;
    private final Solution solution;
    /** Each frame's sent power over its ideal, in hundredths of a decibel above the least that is told apart. */
    private final Histogram excess = new Histogram(2 * EXCESS_RANGE_DB * 100, 4);

    private double sent;
    private double ideal;
    private long frames;
    private long relayed;
    private long outages;

    PowerAudit(Scene scene, Chain[] receivers, Station[] stations, double[] interferer) {
        int antennas = scene.antennas();
        solver = new Solver(Method.EXACT, antennas);
        solution = new Solution(antennas);
        double[] heard = new double[2 * antennas];
        for (int m = 0; m < antennas; m++) {
            receivers[m].applyTo(interferer, m, heard);
        }
        ZMatrixRMaj column = new ZMatrixRMaj(antennas, 1, true, heard);
        ZMatrixRMaj covariance = new ZMatrixRMaj(antennas, antennas);
        CommonOps_ZDRM.multTransB(column, column, covariance);
        for (int m = 0; m < antennas; m++) {
            covariance.set(m, m, covariance.getReal(m, m) + receivers[m].noisePower, 0);
        }
        new CholeskyDecompositionInner_ZDRM(true).decompose(covariance);
        double filterGain = Waveform.SAMPLES_PER_SYMBOL;
        truth = new Problem(antennas)
                .setRelayNoiseFactor(covariance)
                .setPowers(power(stations[0].transmitter), power(stations[1].transmitter))
                .setTerminalNoises(referredNoise(stations[0].receiver), referredNoise(stations[1].receiver))
                .setTargets(scene.target(0) / filterGain, scene.target(1) / filterGain);
    }

    public double sentPower() {
        return sent / frames;
    }

    public double idealPower() {
        return ideal / frames;
    }

    /** The share of the relayed frames in which either link was in outage. */
    public double outage() {
        return (double) outages / relayed;
    }

    /** The median over the frames of the power sent over the least, in dB. */
    public double medianExcessDb() {
        return frames == 0 ? Double.NaN : excess.getValueAtPercentile(50) / 100.0 - EXCESS_RANGE_DB;
    }

    void add(double sentPower, double[][] uplink, double[][] downlink, boolean outage) {
        relayed++;
        outages += outage ? 1 : 0;
        truth.setChannels(uplink[0], uplink[1]).setDownlink(downlink[0], downlink[1]);
        if (solver.solve(truth, solution).hasMatrix()) {
            sent += sentPower;
            ideal += solution.power();
            double excessDb =
                    Math.max(-EXCESS_RANGE_DB, Math.min(EXCESS_RANGE_DB, Decibels.of(sentPower / solution.power())));
            excess.recordValue(Math.round(100 * (excessDb + EXCESS_RANGE_DB)));
            frames++;
        }
    }

    private static double power(Chain chain) {
        return ComplexVectors.squared(chain.gainRe, chain.gainIm);
    }

    private static double referredNoise(Chain receiver) {
        return receiver.noisePower / power(receiver);
    }
}
