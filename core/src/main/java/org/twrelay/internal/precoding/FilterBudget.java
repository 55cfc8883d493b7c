package org.twrelay.internal.precoding;

import java.util.Arrays;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;

/**
 * What a fitted filter achieves, as a function of the one factor on its power that is still open. A link's SINR is that
 * behind a linear equaliser of least square error, in which the worst frequencies count most.
 */
final class FilterBudget {
    private static final int NEWTON_STEPS = 30;

    /** With a factor of 1. */
    double power;

    private double peakAntennaPower;

    private final Band band;
    private final double matchedFilterGain;

    /** By link and point: the partner's signal, and all that the relay sends with it, over the terminal's noise. */
    private final double[][] wanted;

    private final double[][] unwanted;
    private final double[] pointPowers;
    private final double[] antennaPowers;
    private final double[] product;
    private double noisePower;

    FilterBudget(Plan plan) {
        band = plan.band();
        matchedFilterGain = plan.matchedFilterGain();
        wanted = new double[2][band.points()];
        unwanted = new double[2][band.points()];
        pointPowers = new double[band.points()];
        antennaPowers = new double[plan.antennas()];
        product = new double[2 * plan.antennas()];
    }

    void load(RelayUpdate design) {
        ChannelState estimate = design.estimate;
        Problem problem = estimate.problem;
        loadNoise(design);
        Arrays.fill(pointPowers, 0);
        for (int k = 0; k < band.points(); k++) {
            for (int i = 0; i < 2; i++) {
                design.responses[k].row(estimate.downlink(i, k), product);
                double echo = problem.power(i) * ComplexVectors.productPower(product, estimate.uplink(i, k));
                double partner = problem.power(1 - i) * ComplexVectors.productPower(product, estimate.uplink(1 - i, k));
                wanted[i][k] = matchedFilterGain * partner / problem.terminalNoise(i);
                unwanted[i][k] = (problem.relayNoiseThrough(product) + problem.echoResidual(i) * echo)
                        / problem.terminalNoise(i);
                design.responses[k].column(estimate.uplink(i, k), product);
                for (int m = 0; m < antennaPowers.length; m++) {
                    double sent = problem.power(i) * ComplexVectors.squared(product[2 * m], product[2 * m + 1]);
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
        double error = 0;
        for (int k = 0; k < band.points(); k++) {
            error += band.weight(k) / (1 + sinrAt(terminal, k, factor));
        }
        return 1 / error - 1;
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

    void describe(double factor, SinrSpectrum figures) {
        for (int k = 0; k < band.points(); k++) {
            figures.sinrs[0][k] = sinrAt(0, k, factor);
            figures.sinrs[1][k] = sinrAt(1, k, factor);
            figures.powers[k] = factor * (pointPowers[k] + noisePower);
        }
        figures.known = true;
    }

    private double sinrAt(int terminal, int point, double factor) {
        return wanted[terminal][point] / (unwanted[terminal][point] + 1 / factor);
    }

    /** Noise fills all of the sampled band, so its power is summed over the taps. */
    private void loadNoise(RelayUpdate design) {
        int antennas = antennaPowers.length;
        noisePower = 0;
        for (int m = 0; m < antennas; m++) {
            antennaPowers[m] = 0;
            for (int l = 0; l < design.tapCount; l++) {
                for (int j = 0, at = 2 * (m * antennas * design.tapCount + l);
                        j < product.length;
                        j += 2, at += 2 * design.tapCount) {
                    product[j] = design.taps[at];
                    product[j + 1] = design.taps[at + 1];
                }
                antennaPowers[m] += design.problem().relayNoiseThrough(product);
            }
            noisePower += antennaPowers[m];
        }
    }
}
