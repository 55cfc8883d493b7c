package org.twrelay.solver;

import java.util.function.BiPredicate;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.internal.Allocations;
import org.twrelay.internal.dsp.ComplexVectors;

/**
 * Puts a problem to a user's algorithm with the noise whitened, and turns the answer back. For noise of covariance L·Lᴴ
 * and mean power σ², the algorithm sees the uplinks W·h with W = σL⁻¹, and its matrix is applied after W. So the
 * channels keep their scale, and white noise changes nothing.
 */
final class UserMethod {
    private final BiPredicate<Problem, ZMatrixRMaj> algorithm;
    private final Score score;
    private final Judge judge;
    private final Problem aim;
    private final Problem asked;
    private final ZMatrixRMaj a;
    private final double[] row;

    UserMethod(BiPredicate<Problem, ZMatrixRMaj> algorithm, Score score, int antennas) {
        this.algorithm = algorithm;
        this.score = score;
        judge = new Judge(antennas);
        aim = new Problem(antennas);
        asked = new Problem(antennas);
        a = new ZMatrixRMaj(antennas, antennas);
        row = new double[2 * antennas];
    }

    /** The solution arrives as the optimum, whose lowered targets are those to aim at where the limit decides. */
    void replace(Problem problem, PowerLimit limit, Solution solution) {
        Status optimum = solution.status;
        aim.copyFrom(problem);
        if (optimum == Status.LIMITED) {
            aim.setTargets(
                    Math.min(problem.target(0), solution.sinr[0]), Math.min(problem.target(1), solution.sinr[1]));
        }
        if (!ask()) {
            solution.setNoMatrix(optimum.hasMatrix() ? Status.FAILED : optimum);
        } else if (judge.judge(aim, a, limit, solution).hasMatrix() && optimum == Status.LIMITED) {
            solution.status = Status.LIMITED;
            solution.lowerBound = solution.power / solution.excess;
        }
        score.add(solution);
    }

    private boolean ask() {
        int antennas = aim.antennas();
        asked.copyFrom(aim);
        double deviation = aim.isWhite() ? 1 : whitenAsked();
        a.reshape(antennas, antennas);
        a.zero();
        long bytesBefore = Allocations.ofThisThread();
        boolean found = algorithm.test(asked, a);
        Allocations.disownSince(bytesBefore);
        if (found && !aim.isWhite() && judge.isWhole(a)) {
            for (int m = 0; m < antennas; m++) {
                // r·L⁻¹ is the conjugate of L⁻ᴴ·rᴴ.
                copyConjugate(a.data, m * row.length, row, 0, deviation);
                aim.whitenAdjoint(row);
                copyConjugate(row, 0, a.data, m * row.length, 1);
            }
        }
        return found;
    }

    /** Returns σ. */
    private double whitenAsked() {
        double variance = aim.relayNoise();
        double deviation = Math.sqrt(variance);
        asked.setDownlink(aim.downlink(0), aim.downlink(1)).setRelayNoise(variance);
        for (int i = 0; i < 2; i++) {
            aim.whiten(asked.uplink(i));
            ComplexVectors.scale(asked.uplink(i), deviation);
        }
        return deviation;
    }

    private void copyConjugate(double[] from, int fromAt, double[] to, int toAt, double factor) {
        for (int j = 0; j < row.length; j += 2) {
            to[toAt + j] = factor * from[fromAt + j];
            to[toAt + j + 1] = -factor * from[fromAt + j + 1];
        }
    }
}
