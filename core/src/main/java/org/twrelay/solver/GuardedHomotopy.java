package org.twrelay.solver;

import org.ejml.data.DMatrixRMaj;

/**
 * The paper's path, followed with care. Newton's method returns to the path after each Runge-Kutta step, and a step
 * that strayed is halved. A constraint is let go when its multiplier turns negative, and taken back when it is
 * violated. Only the start with equal signs is followed: the other is never better.
 */
final class GuardedHomotopy implements ReducedMethod {
    private static final int MAX_ATTEMPTS = 400;
    private static final int MAX_CORRECTIONS = 8;
    private static final int MAX_SWITCHES = 3;
    private static final double FIRST_STEP = 0.25;
    /** A larger correction than this may have landed on another path. */
    private static final double STRAYED = 0.1;
    /** Newton's method squares the error, so a correction this small leaves none that matters. */
    private static final double CONVERGED = 1e-7;

    private final HomotopyPath path = new HomotopyPath();
    private final TangentBound bound = new TangentBound();
    private final DMatrixRMaj accepted = new DMatrixRMaj(6, 1);

    @Override
    public double solve(ReducedProblem problem, double[] alpha) {
        if (!path.load(problem)) {
            return Double.NaN;
        }
        path.start(1);
        if (!settle(problem, 0, Double.POSITIVE_INFINITY) || !follow(problem)) {
            return Double.NaN;
        }
        System.arraycopy(path.point.data, 0, alpha, 0, 4);
        return problem.scaleToTargets(alpha) ? bound.facing(problem, alpha) : Double.NaN;
    }

    private boolean follow(ReducedProblem problem) {
        double w = 0;
        double step = FIRST_STEP;
        for (int attempt = 0; attempt < MAX_ATTEMPTS && w < 1; attempt++) {
            accepted.setTo(path.point);
            boolean bound1 = path.binding[0];
            boolean bound2 = path.binding[1];
            double next = Math.min(1, w + step);
            if (path.rungeKutta(w, next - w) && settle(problem, next, STRAYED)) {
                step = 2 * (next - w);
                w = next;
            } else {
                step = (next - w) / 2;
                path.point.setTo(accepted);
                path.binding[0] = bound1;
                path.binding[1] = bound2;
            }
        }
        return w == 1 && Double.isFinite(path.correct(1));
    }

    /** Converges at w with a set of binding constraints that the multipliers agree with. */
    private boolean settle(ReducedProblem problem, double w, double largestCorrection) {
        for (int switches = 0; switches < MAX_SWITCHES && converge(w, largestCorrection); switches++) {
            int wrong = wronglyBound(w);
            if (wrong < 0) {
                // Each constraint has a mirror branch, whose stationary points are not the optimum.
                return problem.wanted(path.point.data, 0) * problem.wanted(path.point.data, 1) > 0;
            }
            path.binding[wrong] = !path.binding[wrong];
            path.point.data[4 + wrong] = 0;
        }
        return false;
    }

    private boolean converge(double w, double largestCorrection) {
        for (int k = 0; k < MAX_CORRECTIONS; k++) {
            double moved = path.correct(w);
            if (!(moved <= largestCorrection)) {
                return false;
            }
            if (moved < CONVERGED) {
                return true;
            }
        }
        return false;
    }

    /** The constraint to let go or take back, or -1. */
    private int wronglyBound(double w) {
        for (int i = 0; i < 2; i++) {
            if (path.binding[i] ? path.point.data[4 + i] < 0 : path.constraint(i, w) < 1 - 1e-9) {
                return i;
            }
        }
        return -1;
    }
}
