package org.twrelay.internal.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.jspecify.annotations.Nullable;
import org.twrelay.Calibration;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;

/**
 * Each antenna's transmit chain over its receive chain, by least squares.
 *
 * <p>The air between two antennas is the same both ways. So if k hears j as y_jk with delay d_jk, the chain ratios c
 * and delay differences δ satisfy y_jk·c_k = y_kj·c_j and d_jk - d_kj = δ_j - δ_k. Antenna 0 is the reference.
 */
final class ReciprocityFit {
    /** -6 dB. A fit that leaves more is not of chains that stand still and of air that is the same both ways. */
    private static final double LARGEST_RESIDUAL = 0.25;

    private final int antennas;
    private final double[] keptGains;
    private final double[] keptDelays;
    private final ZMatrixRMaj heard;
    private final DMatrixRMaj lag;
    private final DMatrixRMaj snr;
    private final boolean[] reached;

    private final ZMatrixRMaj gainEquations;
    private final ZMatrixRMaj gainTargets;
    private final ZMatrixRMaj gains;
    private final LinearSolverDense<ZMatrixRMaj> gainSolver;
    private final DMatrixRMaj delayEquations;
    private final DMatrixRMaj delayTargets;
    private final DMatrixRMaj delays;
    private final LinearSolverDense<DMatrixRMaj> delaySolver;

    private boolean known;
    private double residual;
    private double weakestSnr;

    ReciprocityFit(int antennas, @Nullable Calibration initial) {
        this.antennas = antennas;
        heard = new ZMatrixRMaj(antennas, antennas);
        lag = new DMatrixRMaj(antennas, antennas);
        snr = new DMatrixRMaj(antennas, antennas);
        reached = new boolean[antennas];
        keptGains = new double[2 * antennas];
        keptDelays = new double[antennas];
        gainEquations = CommonOps_ZDRM.identity(antennas);
        gainTargets = new ZMatrixRMaj(antennas, 1);
        gains = new ZMatrixRMaj(antennas, 1);
        gainSolver = LinearSolverFactory_ZDRM.lu(antennas);
        delayEquations = CommonOps_DDRM.identity(antennas);
        delayTargets = new DMatrixRMaj(antennas, 1);
        delays = new DMatrixRMaj(antennas, 1);
        delaySolver = LinearSolverFactory_DDRM.lu(antennas);
        // Sizes EJML's work space before the stages run.
        solveEquations();
        CommonOps_ZDRM.fill(gains, 1, 0);
        if (initial != null) {
            load(initial);
        }
    }

    /** An SNR of 0 leaves the pair out. */
    void setPilot(int sender, int listener, double re, double im, double lagSamples, double pilotSnr) {
        heard.set(sender, listener, re, im);
        lag.unsafe_set(sender, listener, lagSamples);
        snr.unsafe_set(sender, listener, pilotSnr);
    }

    /**
     * Returns false, and keeps the earlier result, unless pairs that heard each other connect all antennas, and agree.
     */
    boolean solve() {
        Arrays.fill(reached, false);
        if (reach(0) < antennas) {
            return false;
        }
        copyGains(keptGains);
        ComplexVectors.copy(delays.data, keptDelays);
        setNormalEquations();
        if (!solveEquations()) {
            return false;
        }
        // The common factor is unknown; this choice leaves the downlink as strong as the uplink on average.
        double logGain = 0;
        for (int m = 0; m < antennas; m++) {
            logGain += Math.log(ComplexVectors.squared(gains.getReal(m, 0), gains.getImag(m, 0))) / (2 * antennas);
        }
        ComplexVectors.scale(gains.data, Math.exp(-logGain));
        CommonOps_DDRM.add(delays, -CommonOps_DDRM.elementSum(delays) / antennas);
        double keptResidual = residual;
        double keptSnr = weakestSnr;
        measureResidual();
        if (!(residual < LARGEST_RESIDUAL)) {
            ComplexVectors.copy(keptGains, gains.data);
            ComplexVectors.copy(keptDelays, delays.data);
            residual = keptResidual;
            weakestSnr = keptSnr;
            return false;
        }
        known = true;
        return true;
    }

    boolean isKnown() {
        return known;
    }

    void copyGains(double[] to) {
        ComplexVectors.copy(gains.data, to);
    }

    double gain(int antenna) {
        return Math.sqrt(ComplexVectors.squared(gains.getReal(antenna, 0), gains.getImag(antenna, 0)));
    }

    double phase(int antenna) {
        return Math.atan2(gains.getImag(antenna, 0), gains.getReal(antenna, 0));
    }

    double weakestSnr() {
        return weakestSnr;
    }

    double delaySamples(int antenna) {
        return delays.data[antenna];
    }

    Calibration toCalibration() {
        List<Calibration.Antenna> entries = new ArrayList<>();
        for (int m = 0; m < antennas; m++) {
            double re = gains.getReal(m, 0);
            double im = gains.getImag(m, 0);
            entries.add(new Calibration.Antenna(
                    Decibels.of(re * re + im * im), Math.toDegrees(Math.atan2(im, re)), delays.data[m]));
        }
        return new Calibration(entries, Decibels.of(Math.max(residual, 1e-15)), Decibels.of(weakestSnr));
    }

    private void load(Calibration calibration) {
        for (int m = 0; m < antennas; m++) {
            Calibration.Antenna antenna = calibration.antennas().get(m);
            double amplitude = Decibels.toAmplitude(antenna.gainDb());
            double phase = Math.toRadians(antenna.phaseDegrees());
            gains.set(m, 0, amplitude * Math.cos(phase), amplitude * Math.sin(phase));
            delays.data[m] = antenna.delaySamples();
        }
        residual = Decibels.toPower(calibration.residualDb());
        weakestSnr = Decibels.toPower(calibration.pilotSnrDb());
        known = true;
    }

    private double pairSnr(int j, int k) {
        return Math.min(snr.unsafe_get(j, k), snr.unsafe_get(k, j));
    }

    private int reach(int j) {
        reached[j] = true;
        int count = 1;
        for (int k = 0; k < antennas; k++) {
            count += !reached[k] && pairSnr(j, k) > 0 ? reach(k) : 0;
        }
        return count;
    }

    /** Row k sets the derivative by antenna k's unknown to zero; row 0 pins the reference. */
    private void setNormalEquations() {
        gainEquations.zero();
        delayEquations.zero();
        delayTargets.zero();
        gainEquations.set(0, 0, 1, 0);
        gainTargets.set(0, 0, 1, 0);
        delayEquations.unsafe_set(0, 0, 1);
        for (int k = 1; k < antennas; k++) {
            for (int j = 0; j < antennas; j++) {
                double weight = pairSnr(j, k);
                if (weight > 0) {
                    double toRe = heard.getReal(j, k);
                    double toIm = heard.getImag(j, k);
                    double backRe = heard.getReal(k, j);
                    double backIm = heard.getImag(k, j);
                    gainEquations.setReal(k, k, gainEquations.getReal(k, k) + toRe * toRe + toIm * toIm);
                    gainEquations.set(k, j, -(toRe * backRe + toIm * backIm), toIm * backRe - toRe * backIm);
                    delayEquations.data[k * antennas + k] += weight;
                    delayEquations.unsafe_set(k, j, -weight);
                    delayTargets.data[k] += weight * (lag.unsafe_get(k, j) - lag.unsafe_get(j, k));
                }
            }
        }
    }

    private boolean solveEquations() {
        if (!gainSolver.setA(gainEquations) || !delaySolver.setA(delayEquations)) {
            return false;
        }
        gainSolver.solve(gainTargets, gains);
        delaySolver.solve(delayTargets, delays);
        return true;
    }

    private void measureResidual() {
        double error = 0;
        double total = 0;
        weakestSnr = Double.POSITIVE_INFINITY;
        for (int j = 0; j < antennas; j++) {
            for (int k = 0; k < j; k++) {
                if (pairSnr(j, k) > 0) {
                    error += ComplexVectors.squared(evenedRe(j, k) - evenedRe(k, j), evenedIm(j, k) - evenedIm(k, j));
                    total += ComplexVectors.squared(evenedRe(j, k), evenedIm(j, k));
                    weakestSnr = Math.min(weakestSnr, pairSnr(j, k));
                }
            }
        }
        residual = error / total;
    }

    /** y_jk·c_k, which a perfect calibration makes symmetric. */
    private double evenedRe(int j, int k) {
        return heard.getReal(j, k) * gains.getReal(k, 0) - heard.getImag(j, k) * gains.getImag(k, 0);
    }

    private double evenedIm(int j, int k) {
        return heard.getReal(j, k) * gains.getImag(k, 0) + heard.getImag(j, k) * gains.getReal(k, 0);
    }
}
