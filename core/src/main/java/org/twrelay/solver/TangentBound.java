package org.twrelay.solver;

/**
 * The certificate. What terminal i hears of α, the row rᵢ = αᵀtᵢ, must lie beyond one branch of a hyperbola, and so
 * beyond any tangent nᵢ·rᵢ ≥ Lᵢ to it. The least power under two such half-planes is the dual programme
 *
 * <pre>
 * max over λ ≥ 0 of  2λ₁L₁ + 2λ₂L₂ - λ₁²|n₁|² - λ₂²|n₂|² - 2ρλ₁λ₂ n₁·n₂
 * </pre>
 *
 * <p>in coordinates where m is the identity. Any two tangents give a lower bound, and those at the optimum attain it.
 */
final class TangentBound {
    /** The downlink's correlation ρ, and 1 - ρ². */
    double rho;

    double sigma;
    double lambda1;
    double lambda2;
    double gram11;
    double gram12;
    double gram22;
    double determinant;

    /** Returns the bound, and leaves λ and the Gram matrix in the fields. */
    double solve(double n1x, double n1y, double level1, double n2x, double n2y, double level2) {
        double dot = n1x * n2x + n1y * n2y;
        double cross = n1x * n2y - n1y * n2x;
        gram11 = n1x * n1x + n1y * n1y;
        gram22 = n2x * n2x + n2y * n2y;
        gram12 = rho * dot;
        determinant = cross * cross + sigma * dot * dot;

        double short1 = gram22 * level1 - gram12 * level2;
        double short2 = gram11 * level2 - gram12 * level1;
        if (short1 > 0 && short2 > 0 && determinant > 0) {
            // λ₁ by substitution, so that an error in λ₂ stays along the direction that the bound cannot feel.
            lambda2 = short2 / determinant;
            lambda1 = (level1 - gram12 * lambda2) * (1 / gram11);
            if (lambda1 >= 0) {
                return lambda1 * level1 + lambda2 * level2;
            }
        }
        boolean firstBinds = level1 * level1 * gram22 >= level2 * level2 * gram11;
        lambda1 = firstBinds ? level1 / gram11 : 0;
        lambda2 = firstBinds ? 0 : level2 / gram22;
        return lambda1 * level1 + lambda2 * level2;
    }

    /** The bound from the tangents that face a given α, whichever method found it. */
    double facing(ReducedProblem problem, double[] alpha) {
        rho = problem.downlink.rho;
        sigma = problem.downlink.sigma();
        return solve(
                normal(problem, alpha, 0, 0),
                normal(problem, alpha, 0, 1),
                level(problem, alpha, 0),
                normal(problem, alpha, 1, 0),
                normal(problem, alpha, 1, 1),
                level(problem, alpha, 1));
    }

    private static double level(ReducedProblem problem, double[] alpha, int i) {
        return Math.sqrt(Math.max(0, problem.constraint(alpha, i))) / problem.d[i];
    }

    /** One coordinate of the constraint's gradient at α, on the positive branch, with m's Cholesky factor taken out. */
    private static double normal(ReducedProblem problem, double[] alpha, int i, int coordinate) {
        double wanted = problem.wanted(alpha, i);
        double along = problem.headroom[i] * Math.abs(wanted);
        double across = -problem.stray(alpha, i) * Math.signum(wanted);
        double x = along * problem.uplink.a + across * problem.strayX[i];
        double y = along * problem.u(1 - i) + across * problem.strayY[i];
        return coordinate == 0
                ? x / Math.sqrt(problem.m11)
                : (y * problem.m11 - x * problem.m12) / Math.sqrt(problem.m11 * problem.mDeterminant);
    }
}
