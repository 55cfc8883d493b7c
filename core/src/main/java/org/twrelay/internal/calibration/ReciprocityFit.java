package org.twrelay.internal.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;
import org.twrelay.Calibration;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.dsp.LeastSquares;

/**
 * Relative reciprocity calibration: each antenna's transmit chain over its receive chain, by least squares.
 *
 * <p>The air between two antennas is the same both ways. So if k hears j as y_jk with delay d_jk, the chain ratios c
 * and delay differences δ satisfy y_jk·c_k = y_kj·c_j and d_jk - d_kj = δ_j - δ_k. Antenna 0 is the reference.
 */
final class ReciprocityFit {
    /** -6 dB, which would itself cost a beam 1 dB. The chains, or the air, did not stand still. */
    private static final double LARGEST_RESIDUAL = 0.25;

    /** The last result that could be trusted: c, interleaved, and δ in samples. */
    final double[] gains;

    final double[] delays;

    private final int antennas;

    /** By sender and listener. */
    private final double[][] heard;

    private final double[][] lags;
    private final double[][] snrs;
    private final double[][] evened;
    private final boolean[] reached;
    private final LeastSquares<ZMatrixRMaj> gainFit;
    private final LeastSquares<DMatrixRMaj> delayFit;
    private boolean known;
    private double residual;
    private double weakestSnr;

    ReciprocityFit(int antennas, @Nullable Calibration initial) {
        this.antennas = antennas;
        heard = new double[antennas][2 * antennas];
        lags = new double[antennas][antennas];
        snrs = new double[antennas][antennas];
        evened = new double[antennas][2 * antennas];
        reached = new boolean[antennas];
        gainFit = LeastSquares.complex(antennas);
        delayFit = LeastSquares.real(antennas, 1);
        gains = new double[2 * antennas];
        delays = new double[antennas];
        Arrays.setAll(gains, j -> 1 - j % 2);
        if (initial != null) {
            load(initial);
        }
    }

    /** An SNR of 0 leaves the pair out. */
    void setPilot(int sender, int listener, double re, double im, double lagSamples, double snr) {
        heard[sender][2 * listener] = re;
        heard[sender][2 * listener + 1] = im;
        lags[sender][listener] = lagSamples;
        snrs[sender][listener] = snr;
    }

    /** Returns false, and keeps the last result, unless pairs that heard each other connect all antennas and agree. */
    boolean solve() {
        Arrays.fill(reached, false);
        if (reach(0) < antennas) {
            return false;
        }
        setNormalEquations();
        if (!gainFit.solve() || !delayFit.solve() || !agrees(gainFit.solution.data)) {
            return false;
        }
        ComplexVectors.copy(gainFit.solution.data, gains);
        // The common factor is unknown; this choice leaves the downlink as strong as the uplink on average.
        double logGain = 0;
        double meanDelay = CommonOps_DDRM.elementSum(delayFit.solution) / antennas;
        for (int m = 0; m < antennas; m++) {
            logGain += Math.log(gain(m)) / antennas;
            delays[m] = delayFit.solution.data[m] - meanDelay;
        }
        ComplexVectors.scale(gains, Math.exp(-logGain));
        known = true;
        return true;
    }

    boolean isKnown() {
        return known;
    }

    double gain(int antenna) {
        return Math.sqrt(ComplexVectors.power(gains, antenna));
    }

    double phase(int antenna) {
        return Math.atan2(gains[2 * antenna + 1], gains[2 * antenna]);
    }

    double weakestSnr() {
        return weakestSnr;
    }

    Calibration toCalibration() {
        List<Calibration.Antenna> entries = IntStream.range(0, antennas)
                .mapToObj(m -> new Calibration.Antenna(
                        Decibels.of(ComplexVectors.power(gains, m)), Math.toDegrees(phase(m)), delays[m]))
                .toList();
        return new Calibration(entries, Decibels.of(Math.max(residual, 1e-15)), Decibels.of(weakestSnr));
    }

    private void load(Calibration calibration) {
        for (int m = 0; m < antennas; m++) {
            Calibration.Antenna antenna = calibration.antennas().get(m);
            double amplitude = Decibels.toAmplitude(antenna.gainDb());
            gains[2 * m] = amplitude * Math.cos(Math.toRadians(antenna.phaseDegrees()));
            gains[2 * m + 1] = amplitude * Math.sin(Math.toRadians(antenna.phaseDegrees()));
            delays[m] = antenna.delaySamples();
        }
        residual = Decibels.toPower(calibration.residualDb());
        weakestSnr = Decibels.toPower(calibration.pilotSnrDb());
        known = true;
    }

    private double pairSnr(int j, int k) {
        return Math.min(snrs[j][k], snrs[k][j]);
    }

    private int reach(int j) {
        reached[j] = true;
        int count = 1;
        for (int k = 0; k < antennas; k++) {
            count += !reached[k] && pairSnr(j, k) > 0 ? reach(k) : 0;
        }
        return count;
    }

    /** Row k sets the derivative by antenna k's unknown to zero; row 0 pins the reference at c = 1 and δ = 0. */
    private void setNormalEquations() {
        gainFit.reset();
        delayFit.reset();
        gainFit.gram.set(0, 0, 1, 0);
        gainFit.projections.set(0, 0, 1, 0);
        delayFit.gram.data[0] = 1;
        for (int k = 1; k < antennas; k++) {
            for (int j = 0; j < antennas; j++) {
                double weight = pairSnr(j, k);
                if (weight > 0) {
                    double re = heard[j][2 * k] * heard[k][2 * j] + heard[j][2 * k + 1] * heard[k][2 * j + 1];
                    double im = heard[j][2 * k] * heard[k][2 * j + 1] - heard[j][2 * k + 1] * heard[k][2 * j];
                    gainFit.gram.data[2 * (k * antennas + k)] += ComplexVectors.power(heard[j], k);
                    if (j == 0) {
                        gainFit.projections.set(k, 0, re, im);
                    } else {
                        gainFit.gram.set(k, j, -re, -im);
                    }
                    delayFit.gram.data[k * antennas + k] += weight;
                    delayFit.gram.data[k * antennas + j] = -weight;
                    delayFit.projections.data[k] += weight * (lags[k][j] - lags[j][k]);
                }
            }
        }
    }

    /** Whether these ratios make y_jk·c_k symmetric. If they do, it keeps how well. */
    private boolean agrees(double[] ratios) {
        double error = 0;
        double total = 0;
        double weakest = Double.POSITIVE_INFINITY;
        for (int j = 0; j < antennas; j++) {
            ComplexVectors.multiply(heard[j], ratios, evened[j]);
            for (int k = 0; k < j; k++) {
                if (pairSnr(j, k) > 0) {
                    error += ComplexVectors.squared(
                            evened[j][2 * k] - evened[k][2 * j], evened[j][2 * k + 1] - evened[k][2 * j + 1]);
                    total += ComplexVectors.power(evened[j], k);
                    weakest = Math.min(weakest, pairSnr(j, k));
                }
            }
        }
        if (!(error / total < LARGEST_RESIDUAL)) {
            return false;
        }
        residual = error / total;
        weakestSnr = weakest;
        return true;
    }
}
