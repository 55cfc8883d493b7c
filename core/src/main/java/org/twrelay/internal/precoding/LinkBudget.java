package org.twrelay.internal.precoding;

import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;

/**
 * The powers that reach one terminal through some weights and channels, summed over frequencies. One thread owns it.
 */
final class LinkBudget {
    /** The partner's signal, the terminal's own, and the relay's noise. */
    double wanted;

    double echo;
    double relayNoise;

    /** What arrives of the distortion of the relay's chains, if each distorts all that passes it. */
    double throughRelaysChains;

    private final Band band;
    private final double[] row;
    private final double[] partnerColumn;
    private final double[] ownColumn;
    private double viaUplink;
    private double viaDownlink;

    LinkBudget(Plan plan) {
        band = plan.band();
        row = new double[2 * plan.antennas()];
        partnerColumn = new double[row.length];
        ownColumn = new double[row.length];
    }

    /** Over the band, with the channels that the design was made for. */
    LinkBudget load(RelayUpdate design, int terminal) {
        ChannelState estimate = design.estimate;
        Problem problem = estimate.problem;
        wanted = 0;
        echo = 0;
        relayNoise = 0;
        throughRelaysChains = 0;
        viaUplink = 0;
        viaDownlink = 0;
        for (int k = 0; k < band.points(); k++) {
            double[] g = estimate.downlink(terminal, k);
            double[] partners = estimate.uplink(1 - terminal, k);
            double[] own = estimate.uplink(terminal, k);
            double partnerPower = band.weight(k) * problem.power(1 - terminal);
            double ownPower = band.weight(k) * problem.power(terminal);
            design.responses[k].row(g, row);
            design.responses[k].column(partners, partnerColumn);
            design.responses[k].column(own, ownColumn);
            wanted += partnerPower * ComplexVectors.productPower(row, partners);
            echo += ownPower * ComplexVectors.productPower(row, own);
            relayNoise += band.weight(k) * problem.relayNoiseThrough(row);
            viaUplink += partnerPower * ComplexVectors.energy(partners) * ComplexVectors.energy(row);
            viaDownlink += partnerPower * ComplexVectors.energy(g) * ComplexVectors.energy(partnerColumn);
            for (int j = 0; j < row.length; j += 2) {
                double received = partnerPower * power(partners, j) + ownPower * power(own, j);
                double sent = partnerPower * power(partnerColumn, j) + ownPower * power(ownColumn, j);
                throughRelaysChains += power(row, j) * received + power(g, j) * sent;
            }
        }
        return this;
    }

    /**
     * The variance of the wanted gain, over its power, for errors of these shares that are spread evenly over the
     * antennas.
     */
    double scatter(double uplinkError, double downlinkError) {
        return (uplinkError * viaUplink + downlinkError * viaDownlink) / (row.length / 2.0) / wanted;
    }

    private static double power(double[] x, int j) {
        return ComplexVectors.squared(x[j], x[j + 1]);
    }
}
