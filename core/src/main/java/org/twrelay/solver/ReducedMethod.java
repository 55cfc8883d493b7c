package org.twrelay.solver;

/** A way to choose α for a feasible {@link ReducedProblem}. */
interface ReducedMethod {
    /**
     * Writes an α that meets both targets.
     *
     * @return a proven lower bound on the least power, or NaN where no α was found
     */
    double solve(ReducedProblem problem, double[] alpha);
}
