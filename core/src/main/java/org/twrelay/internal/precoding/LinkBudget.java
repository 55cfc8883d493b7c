package org.twrelay.internal.precoding;

import org.twrelay.internal.ComplexVectors;
import org.twrelay.solver.Problem;

/** The powers that reach one terminal through some weights and channels, at one frequency. One thread owns it. */
final class LinkBudget {
    /** The partner's signal, the terminal's own, and the relay's noise. */
    double wanted;

    double echo;
    double relayNoise;

    private final double[] row;
    private final double[] partnerColumn;
    private final double[] ownColumn;
    private double[] downlink;
    private double[] partnerUplink;
    private double[] ownUplink;
    private double partnerPower;
    private double ownPower;

    LinkBudget(int antennas) {
        row = new double[2 * antennas];
        partnerColumn = new double[2 * antennas];
        ownColumn = new double[2 * antennas];
        downlink = row;
        partnerUplink = row;
        ownUplink = row;
    }

    /** With the problem's own channels. */
    LinkBudget load(Response weights, Problem problem, int terminal) {
        return load(
                weights,
                problem,
                terminal,
                problem.downlink(terminal),
                problem.uplink(1 - terminal),
                problem.uplink(terminal));
    }

    /** With other channels, and the problem's powers and relay noise. */
    LinkBudget load(Response weights, Problem problem, int terminal, double[] g, double[] partnerH, double[] ownH) {
        downlink = g;
        partnerUplink = partnerH;
        ownUplink = ownH;
        partnerPower = problem.power(1 - terminal);
        ownPower = problem.power(terminal);
        weights.row(g, row);
        weights.column(partnerH, partnerColumn);
        weights.column(ownH, ownColumn);
        wanted = partnerPower * ComplexVectors.productPower(row, partnerH);
        echo = ownPower * ComplexVectors.productPower(row, ownH);
        relayNoise = problem.relayNoiseThrough(row);
        return this;
    }

    /**
     * The variance of the wanted gain, over its power, for errors of these shares that are spread evenly over the
     * antennas.
     */
    double scatter(double uplinkError, double downlinkError) {
        double viaUplink = uplinkError * ComplexVectors.energy(partnerUplink) * ComplexVectors.energy(row);
        double viaDownlink = downlinkError * ComplexVectors.energy(downlink) * ComplexVectors.energy(partnerColumn);
        return partnerPower * (viaUplink + viaDownlink) / (row.length / 2.0) / wanted;
    }

    /** What arrives of the distortion of the relay's chains, if each distorts all that passes it. */
    double throughRelaysChains() {
        double sum = 0;
        for (int j = 0; j < row.length; j += 2) {
            double received = partnerPower * power(partnerUplink, j) + ownPower * power(ownUplink, j);
            double sent = partnerPower * power(partnerColumn, j) + ownPower * power(ownColumn, j);
            sum += power(row, j) * received + power(downlink, j) * sent;
        }
        return sum;
    }

    private static double power(double[] x, int j) {
        return ComplexVectors.squared(x[j], x[j + 1]);
    }
}
