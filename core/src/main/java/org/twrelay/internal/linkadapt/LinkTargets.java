package org.twrelay.internal.linkadapt;

import org.twrelay.solver.Problem;

/** What link adaptation asks of the beamformer in one frame. */
public final class LinkTargets {
    final double[] correctionsDb = new double[2];
    final boolean[] givenUp = new boolean[2];

    private final Problem problem;

    public LinkTargets(int antennas) {
        problem = new Problem(antennas);
    }

    /** The problem to solve, with every margin in its targets and noises. They count over the whole sampled band. */
    public Problem problem() {
        return problem;
    }

    /** How far the outer loop has moved a link. */
    public double correctionDb(int terminal) {
        return correctionsDb[terminal];
    }

    /** Whether the loop has found that more power does not help it. */
    public boolean hasGivenUp(int terminal) {
        return givenUp[terminal];
    }

    void scale(int terminal, double targetFactor, double noiseFactor) {
        if (terminal == 0) {
            problem.setTargets(targetFactor * problem.target(0), problem.target(1))
                    .setTerminalNoises(noiseFactor * problem.terminalNoise(0), problem.terminalNoise(1));
        } else {
            problem.setTargets(problem.target(0), targetFactor * problem.target(1))
                    .setTerminalNoises(problem.terminalNoise(0), noiseFactor * problem.terminalNoise(1));
        }
    }
}
