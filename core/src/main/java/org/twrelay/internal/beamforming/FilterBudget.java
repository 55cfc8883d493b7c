package org.twrelay.internal.beamforming;

import java.util.Arrays;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Mmse;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;

/**
 * What a fitted filter achieves, as a function of the one factor on its power that is still open. A link's SINR is that
 * behind a linear equaliser of least square error, in which the worst frequencies count most.
 */
final class FilterBudget {
    /** Only a bound: far from the root each of Newton's steps about doubles the last, and these span 90 dB. */
    private static final int NEWTON_STEPS = 30;

    /** With a factor of 1. */
    double power;

    private double peakAntennaPower;

    private final Band band;
    private final double matchedFilterGain;

    /** By link and point: the partner's signal, and all that the relay sends with it, over the terminal's noise. */
    private final double[][] wanted;

    private final double[][] unwanted;
    private final double[] sinrs;
    private final double[] pointPowers;
    private final double[] antennaPowers;
    private final double[] product;
    private double noisePower;

    FilterBudget(Plan plan) {
        band = plan.band();
        matchedFilterGain = plan.matchedFilterGain();
        wanted = new double[2][band.points()];
        unwanted = new double[2][band.points()];
        sinrs = new double[band.points()];
        pointPowers = new double[band.points()];
        antennaPowers = new double[plan.antennas()];
        product = new double[2 * plan.antennas()];
    }

    void load(ChannelState channels, Problem problem, BeamWeights weights) {
        loadNoise(problem, weights);
        Arrays.fill(pointPowers, 0);
        for (int k = 0; k < band.points(); k++) {
            for (int i = 0; i < 2; i++) {
                weights.responses[k].row(channels.downlink(i, k), product);
                double echo = problem.power(i) * ComplexVectors.productPower(product, channels.uplink(i, k));
                double partner = problem.power(1 - i) * ComplexVectors.productPower(product, channels.uplink(1 - i, k));
                wanted[i][k] = matchedFilterGain * partner / problem.terminalNoise(i);
                unwanted[i][k] = (problem.relayNoiseThrough(product) + problem.echoResidual(i) * echo)
                        / problem.terminalNoise(i);
                weights.responses[k].column(channels.uplink(i, k), product);
                for (int m = 0; m < antennaPowers.length; m++) {
                    double sent = problem.power(i) * ComplexVectors.power(product, m);
                    antennaPowers[m] += band.weight(k) * sent;
                    pointPowers[k] += sent;
                }
            }
        }
        power = 0;
        peakAntennaPower = 0;
        for (double sent : antennaPowers) {
            power += sent;
            peakAntennaPower = Math.max(peakAntennaPower, sent);
        }
    }

    double sinr(int terminal, double factor) {
        for (int k = 0; k < sinrs.length; k++) {
            sinrs[k] = sinrAt(terminal, k, factor);
        }
        return Mmse.sinr(sinrs, band.weights());
    }

    /** The least factor that gives a link this SINR, or infinity. */
    double factorFor(int terminal, double target) {
        if (!(sinr(terminal, Double.POSITIVE_INFINITY) > target)) {
            return Double.POSITIVE_INFINITY;
        }
        // The error is concave in the factor's inverse, so Newton's steps from 0 come up to the root and never pass it.
        double inverse = 0;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            double error = 0;
            double slope = 0;
            for (int k = 0; k < band.points(); k++) {
                double perAll = 1 / (wanted[terminal][k] + unwanted[terminal][k] + inverse);
                error += band.weight(k) * (unwanted[terminal][k] + inverse) * perAll;
                slope += band.weight(k) * wanted[terminal][k] * perAll * perAll;
            }
            double change = (1 / (1 + target) - error) / slope;
            inverse += change;
            if (change < 1e-6 * inverse) {
                break;
            }
        }
        return 1 / inverse;
    }

    /** The largest factor within a limit. */
    double factorWithin(PowerLimit limit) {
        return Math.min(limit.total() / power, limit.perAntenna() / peakAntennaPower);
    }

    void describe(double factor, SinrSpectrum spectrum) {
        for (int k = 0; k < band.points(); k++) {
            spectrum.add(
                    band.frequency(k),
                    sinrAt(0, k, factor),
                    sinrAt(1, k, factor),
                    factor * (pointPowers[k] + noisePower));
        }
    }

    private double sinrAt(int terminal, int point, double factor) {
        return wanted[terminal][point] / (unwanted[terminal][point] + 1 / factor);
    }

    /** Noise fills all of the sampled band, so its power is summed over the taps. */
    private void loadNoise(Problem problem, BeamWeights weights) {
        int antennas = antennaPowers.length;
        noisePower = 0;
        for (int m = 0; m < antennas; m++) {
            antennaPowers[m] = 0;
            for (int l = 0; l < weights.tapCount; l++) {
                for (int j = 0, at = 2 * (m * antennas * weights.tapCount + l);
                        j < product.length;
                        j += 2, at += 2 * weights.tapCount) {
                    product[j] = weights.taps[at];
                    product[j + 1] = weights.taps[at + 1];
                }
                antennaPowers[m] += problem.relayNoiseThrough(product);
            }
            noisePower += antennaPowers[m];
        }
    }
}
