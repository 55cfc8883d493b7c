package org.twrelay.solver;

/**
 * The method as printed: from each of the two closed-form starts, fixed Runge-Kutta steps from w = 0 to 1 with both
 * constraints at equality. The end point is then scaled until the weaker link is on target, so that the error of the
 * integration shows as power rather than as a missed target.
 */
final class PublishedHomotopy implements ReducedMethod {
    private final HomotopyPath path = new HomotopyPath();
    private final TangentBound bound = new TangentBound();
    private final double[] end = new double[4];
    private final int steps;

    PublishedHomotopy(int steps) {
        this.steps = steps;
    }

    @Override
    public double solve(ReducedProblem problem, double[] alpha) {
        if (!path.load(problem)) {
            return Double.NaN;
        }
        double leastPower = Double.POSITIVE_INFINITY;
        for (int sign = 1; sign >= -1; sign -= 2) {
            if (follow(sign) && problem.scaleToTargets(end) && problem.power(end) < leastPower) {
                leastPower = problem.power(end);
                System.arraycopy(end, 0, alpha, 0, 4);
            }
        }
        return leastPower < Double.POSITIVE_INFINITY ? bound.facing(problem, alpha) : Double.NaN;
    }

    private boolean follow(int sign) {
        path.start(sign);
        for (int step = 0; step < steps; step++) {
            if (!path.rungeKutta((double) step / steps, 1.0 / steps)) {
                return false;
            }
        }
        System.arraycopy(path.point.data, 0, end, 0, 4);
        return true;
    }
}
