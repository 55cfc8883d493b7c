package org.twrelay.solver;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.internal.dsp.ComplexVectors;

/**
 * Works out what any matrix gives in the model, holds it to a power limit, and compares it with the proven optimum. It
 * allocates nothing. One thread owns it.
 */
public final class Judge {
    /** 0.001 dB: this near is on target. It is wider than a convex solver's tolerance, and no terminal can tell. */
    public static final double ON_TARGET = 0.99977;

    private final int antennas;
    private final Solver exact;
    private final Solution optimum;
    private final Problem attained;
    private final double[] row;

    public Judge(int antennas) {
        this.antennas = antennas;
        exact = new Solver(Method.EXACT, antennas);
        optimum = new Solution(antennas);
        attained = new Problem(antennas);
        row = new double[2 * antennas];
    }

    /**
     * Makes a copy of A the solution. One over the limit is scaled down to it, as {@link Status#LIMITED}, unless the
     * limit mutes. One of the wrong shape, or that is not finite, is {@link Status#FAILED}.
     */
    public Status judge(Problem problem, ZMatrixRMaj a, PowerLimit limit, Solution solution) {
        solution.fellBack = false;
        if (!exact.findLimits(problem, solution)) {
            solution.setNoMatrix(Status.INVALID);
        } else if (!isWhole(a)) {
            solution.setNoMatrix(Status.FAILED);
        } else {
            double[] entries = solution.matrix().markDense();
            System.arraycopy(a.data, 0, entries, 0, entries.length);
            boolean scaled = scaleInto(limit, problem, entries, solution);
            if (scaled && limit.mute()) {
                solution.setNoMatrix(Status.INFEASIBLE);
            } else if (!(solution.power < Double.POSITIVE_INFINITY)) {
                solution.setNoMatrix(Status.FAILED);
            } else {
                solution.sinr[0] = sinr(problem, entries, 0);
                solution.sinr[1] = sinr(problem, entries, 1);
                compare(problem, scaled, solution);
            }
        }
        return solution.status;
    }

    /** Whether it is M×M and finite. */
    boolean isWhole(ZMatrixRMaj a) {
        boolean whole = a.numRows == antennas && a.numCols == antennas && a.data.length >= a.getDataLength();
        for (int j = 0; whole && j < a.getDataLength(); j++) {
            whole = Double.isFinite(a.data[j]);
        }
        return whole;
    }

    /** Writes the powers, and returns whether it had to scale. */
    private boolean scaleInto(PowerLimit limit, Problem problem, double[] entries, Solution solution) {
        // The powers are taken with the largest entry near 1, so that no gain is too large to be scaled down.
        double largest = Double.MIN_NORMAL;
        for (double value : entries) {
            largest = Math.max(largest, Math.abs(value));
        }
        double gain = Math.scalb(1.0, Math.getExponent(largest));
        double total = 0;
        double peak = 0;
        for (int m = 0; m < antennas; m++) {
            System.arraycopy(entries, m * row.length, row, 0, row.length);
            ComplexVectors.scale(row, 1 / gain);
            double sent = problem.relayNoiseThrough(row) + heard(problem, 0) + heard(problem, 1);
            total += sent;
            peak = Math.max(peak, sent);
        }
        double allowed = Math.sqrt(Math.min(limit.total() / total, limit.perAntenna() / peak));
        boolean over = gain > allowed;
        if (over) {
            // A few bits under, so that rounding does not leave it over.
            double fitting = allowed * (1 - ReducedProblem.ROUNDING);
            ComplexVectors.scale(entries, fitting / gain);
            gain = fitting;
        }
        solution.power = gain * gain * total;
        solution.peakAntennaPower = gain * gain * peak;
        return over;
    }

    private double sinr(Problem problem, double[] entries, int terminal) {
        double[] g = problem.downlink(terminal);
        for (int j = 0; j < row.length; j += 2) {
            row[j] = 0;
            row[j + 1] = 0;
            for (int m = 0, at = j; m < g.length; m += 2, at += row.length) {
                row[j] += g[m] * entries[at] - g[m + 1] * entries[at + 1];
                row[j + 1] += g[m] * entries[at + 1] + g[m + 1] * entries[at];
            }
        }
        return heard(problem, 1 - terminal)
                / (problem.relayNoiseThrough(row)
                        + problem.echoResidual(terminal) * heard(problem, terminal)
                        + problem.terminalNoise(terminal));
    }

    /** A terminal's power behind the row. */
    private double heard(Problem problem, int terminal) {
        return problem.power(terminal) * ComplexVectors.productPower(row, problem.uplink(terminal));
    }

    /** A matrix that misses a target is set against the optimum for what it does give, or it would seem to beat it. */
    private void compare(Problem problem, boolean scaled, Solution solution) {
        attained.copyFrom(problem);
        attained.setTargets(
                Math.min(problem.target(0), solution.sinr[0]), Math.min(problem.target(1), solution.sinr[1]));
        double least = Math.min(solution.power, leastPower(attained));
        solution.excess = solution.power / least;
        solution.lowerBound = least;
        if (scaled) {
            solution.status = Status.LIMITED;
        } else if (solution.sinr[0] < ON_TARGET * problem.target(0)
                || solution.sinr[1] < ON_TARGET * problem.target(1)) {
            solution.status = Status.SHORT;
            solution.lowerBound = leastPower(problem);
        } else {
            solution.status = solution.excess <= 1 + Solver.PROVEN_GAP ? Status.OPTIMAL : Status.FEASIBLE;
        }
    }

    private double leastPower(Problem problem) {
        return exact.solve(problem, optimum).hasMatrix() ? optimum.lowerBound : Double.NaN;
    }
}
