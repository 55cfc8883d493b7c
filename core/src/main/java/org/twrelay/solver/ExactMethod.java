package org.twrelay.solver;

/**
 * The optimum, by Newton's method on the two tangents of a {@link TangentBound}.
 *
 * <p>Each pair of tangents gives a lower bound and the α that attains it. That α misses the hyperbolas only to second
 * order, so scaling it onto them gives an upper bound, and the search ends when the two meet. A slack constraint,
 * orthogonal channels and parallel ones need no case of their own.
 */
final class ExactMethod implements ReducedMethod {
    private static final int MAX_STEPS = 24;
    /** The factor by which 1 - ρ² shrinks from one stage of {@link #approach} to the next. */
    private static final double APPROACH_RATIO = 10;

    private static final double GAP = 1e-10;
    /** The longest step, as sinh of the hyperbolic angle. */
    private static final double MAX_STRIDE = 1;

    private final Hyperbola first = new Hyperbola();
    private final Hyperbola second = new Hyperbola();
    private final TangentBound bound = new TangentBound();
    private final double[] touching = new double[4];
    private double inverse11;
    private double inverse21;
    private double inverse22;
    private double step1;
    private double step2;
    private double lowerBound;

    @Override
    public double solve(ReducedProblem problem, double[] alpha) {
        inverse11 = 1 / Math.sqrt(problem.m11);
        inverse22 = Math.sqrt(problem.m11 / problem.mDeterminant);
        inverse21 = -problem.m12 * inverse11 * inverse11 * inverse22;
        first.set(problem, 0, inverse11, inverse21, inverse22);
        second.set(problem, 1, inverse11, inverse21, inverse22);

        PairBasis downlink = problem.downlink;
        if (search(downlink.rho, downlink.sigma(), true)) {
            setFromPulls(downlink, alpha);
            return problem.scaleToTargets(alpha) ? lowerBound : Double.NaN;
        }
        approach(downlink);
        setFromPulls(downlink, alpha);
        return preferTouchingPoints(problem, alpha) ? lowerBound : Double.NaN;
    }

    /** Slides the tangents from where they are. Returns whether the bounds met. */
    private boolean search(double rho, double sigma, boolean fromVertices) {
        bound.rho = rho;
        bound.sigma = sigma;
        lowerBound = 0;
        double sinh1 = first.sinh;
        double cosh1 = first.cosh;
        double sinh2 = second.sinh;
        double cosh2 = second.cosh;
        for (int step = 0; step < MAX_STEPS; step++) {
            double value = evaluate();
            if (value < lowerBound * (1 - 1e-13)) {
                step1 *= 0.5;
                step2 *= 0.5;
            } else {
                lowerBound = value;
                double row1X = bound.lambda1 * first.normalX + rho * bound.lambda2 * second.normalX;
                double row1Y = bound.lambda1 * first.normalY + rho * bound.lambda2 * second.normalY;
                double row2X = bound.lambda2 * second.normalX + rho * bound.lambda1 * first.normalX;
                double row2Y = bound.lambda2 * second.normalY + rho * bound.lambda1 * first.normalY;
                if (first.holds(row1X, row1Y, GAP) && second.holds(row2X, row2Y, GAP)) {
                    return true;
                }
                sinh1 = first.sinh;
                cosh1 = first.cosh;
                sinh2 = second.sinh;
                cosh2 = second.cosh;
                if (step == 0 && fromVertices && bound.lambda1 * bound.lambda2 == 0) {
                    // The idle tangent may be many strides from the row that it has to cut off.
                    step1 = bound.lambda1 == 0 ? first.nearest(row1X, row1Y) : 0;
                    step2 = bound.lambda2 == 0 ? second.nearest(row2X, row2Y) : 0;
                } else {
                    newtonStep(sigma, first.slip(row1X, row1Y), second.slip(row2X, row2Y));
                }
            }
            first.touchAt(slid(sinh1, cosh1, step1));
            second.touchAt(slid(sinh2, cosh2, step2));
        }
        first.touchAt(sinh1);
        second.touchAt(sinh2);
        lowerBound = evaluate();
        return false;
    }

    /**
     * Nearly parallel downlinks that must still carry different rows turn the bound into a narrow ridge. This finds
     * the ridge where it is wide, for less correlated downlinks, and stays on it as it narrows.
     */
    private void approach(PairBasis downlink) {
        first.touchAt(0);
        second.touchAt(0);
        for (double sigma = 0.5; sigma > Math.max(downlink.sigma(), 1e-24); sigma /= APPROACH_RATIO) {
            search(Math.sqrt(1 - sigma), sigma, sigma == 0.5);
        }
        search(downlink.rho, downlink.sigma(), false);
    }

    /** The sinh of an angle after a step. Any tangent gives a bound, so the step's own cosh need not be exact. */
    private static double slid(double sinh, double cosh, double step) {
        return sinh * (1 + 0.5 * step * step) + cosh * step;
    }

    private double evaluate() {
        return bound.solve(first.normalX, first.normalY, first.level, second.normalX, second.normalY, second.level);
    }

    /** α = Σ tᵢ·(λᵢnᵢ)ᵀ, the matrix that attains the bound. */
    private void setFromPulls(PairBasis downlink, double[] alpha) {
        double pull1X = bound.lambda1 * first.normalX;
        double pull1Y = bound.lambda1 * first.normalY;
        double pull2X = bound.lambda2 * second.normalX;
        double pull2Y = bound.lambda2 * second.normalY;
        setRow(alpha, 0, downlink.a * (pull1X + pull2X), downlink.a * (pull1Y + pull2Y));
        setRow(alpha, 1, downlink.b * (pull1X - pull2X), downlink.b * (pull1Y - pull2Y));
    }

    /** Solves for the change of both angles that brings both slips to zero, with λ eliminated. */
    private void newtonStep(double sigma, double slip1, double slip2) {
        double pull1 = first.steepness * bound.lambda1;
        double pull2 = second.steepness * bound.lambda2;
        double stiffness = bound.determinant > 0 ? sigma / bound.determinant : 0;
        double h11 = first.level + stiffness * bound.gram22 * first.steepness * pull1;
        double h12 = stiffness * bound.gram12 * first.steepness * pull2;
        double h21 = stiffness * bound.gram12 * second.steepness * pull1;
        double h22 = second.level + stiffness * bound.gram11 * second.steepness * pull2;
        double determinant = h11 * h22 - h12 * h21;
        double scaled1 = h22 * slip1 - h12 * slip2;
        double scaled2 = h11 * slip2 - h21 * slip1;
        // A branch that is nearly always taken costs less than waiting for two maxima.
        boolean isShort =
                Math.abs(scaled1) <= MAX_STRIDE * determinant && Math.abs(scaled2) <= MAX_STRIDE * determinant;
        double inverse = 1
                / (isShort
                        ? determinant
                        : Math.max(determinant, Math.max(Math.abs(scaled1), Math.abs(scaled2)) / MAX_STRIDE));
        step1 = scaled1 * inverse;
        step2 = scaled2 * inverse;
    }

    /** On the ridge the two pulls are huge and cancel, and the points where the tangents touch may give a better α. */
    private boolean preferTouchingPoints(ReducedProblem problem, double[] alpha) {
        boolean found = problem.scaleToTargets(alpha);
        PairBasis downlink = problem.downlink;
        double meanX = 0.5 * (first.touchX() + second.touchX()) / downlink.a;
        double meanY = 0.5 * (first.touchY() + second.touchY()) / downlink.a;
        double spread = downlink.b == 0 ? 0 : 0.5 / downlink.b;
        double apartX = spread * (first.touchX() - second.touchX());
        double apartY = spread * (first.touchY() - second.touchY());
        setRow(touching, 0, meanX, meanY);
        setRow(touching, 1, apartX, apartY);
        if (problem.scaleToTargets(touching) && !(found && problem.power(alpha) < problem.power(touching))) {
            System.arraycopy(touching, 0, alpha, 0, 4);
            return true;
        }
        return found;
    }

    private void setRow(double[] alpha, int row, double x, double y) {
        alpha[2 * row] = inverse11 * x + inverse21 * y;
        alpha[2 * row + 1] = inverse22 * y;
    }
}
