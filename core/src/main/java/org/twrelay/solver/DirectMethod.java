package org.twrelay.solver;

import org.twrelay.internal.dsp.ComplexVectors;

/** The baseline that does no beamforming: A = c·I, with the least c that meets both targets. */
final class DirectMethod {
    private DirectMethod() {}

    static void solve(Problem problem, double targetScale, Solution solution) {
        double gainSquared = 0;
        for (int i = 0; i < 2; i++) {
            double spare = signal(problem, i) / (targetScale * problem.target(i)) - unwanted(problem, i);
            gainSquared = Math.max(gainSquared, problem.terminalNoise(i) / Math.max(spare, 0));
        }
        if (!ReducedProblem.isUsable(gainSquared)) {
            solution.setNoMatrix(Status.FAILED);
            return;
        }
        solution.setNoMatrix(Status.FEASIBLE);
        solution.matrix().setIdentity(Math.sqrt(gainSquared));
        for (int m = 0; m < problem.antennas(); m++) {
            double received = problem.relayNoiseAt(m);
            for (int i = 0; i < 2; i++) {
                double[] h = problem.uplink(i);
                received += problem.power(i) * ComplexVectors.squared(h[2 * m], h[2 * m + 1]);
            }
            solution.power += gainSquared * received;
            solution.peakAntennaPower = Math.max(solution.peakAntennaPower, gainSquared * received);
        }
        for (int i = 0; i < 2; i++) {
            double noise = unwanted(problem, i) + problem.terminalNoise(i) / gainSquared;
            solution.sinr[i] = signal(problem, i) / noise;
        }
    }

    private static double unwanted(Problem problem, int i) {
        return problem.relayNoiseThrough(problem.downlink(i)) + problem.echoResidual(i) * heard(problem, i, i);
    }

    private static double signal(Problem problem, int i) {
        return heard(problem, i, 1 - i);
    }

    /** p_k·|gᵢᵀh_k|². */
    private static double heard(Problem problem, int i, int k) {
        return problem.power(k) * ComplexVectors.productPower(problem.downlink(i), problem.uplink(k));
    }
}
