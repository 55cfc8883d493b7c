package org.twrelay.solver;

/**
 * The matched and zero-forcing baselines: α = x·B₁ + y·B₂, where Bᵢ carries the partner's signal to terminal i, with
 * the best x and y.
 *
 * <p>Power and both constraints are quadratic forms in (x, y). So the best ratio either is best for one constraint
 * alone, a generalised eigenvector, or makes the two constraints equal; each is a root of a quadratic.
 */
final class FixedShapeMethod implements ReducedMethod {
    private final boolean zeroForcing;
    private final TangentBound bound = new TangentBound();
    private final double[][] shapes = new double[2][4];
    private final double[] trial = new double[4];
    /** The xx, xy and yy coefficients of both constraints, then of the power. */
    private final double[][] forms = new double[3][3];

    private double leastPower;

    FixedShapeMethod(boolean zeroForcing) {
        this.zeroForcing = zeroForcing;
    }

    @Override
    public double solve(ReducedProblem problem, double[] alpha) {
        setShape(problem, 0);
        setShape(problem, 1);
        for (int f = 0; f < 3; f++) {
            forms[f][0] = evaluate(problem, f, 1, 0);
            forms[f][1] = 0.25 * (evaluate(problem, f, 1, 1) - evaluate(problem, f, 1, -1));
            forms[f][2] = evaluate(problem, f, 0, 1);
        }
        leastPower = Double.POSITIVE_INFINITY;
        // The only direction that there is when the channels are parallel, and the two shapes are one.
        tryRatio(problem, 1, 1, alpha);
        double[] power = forms[2];
        for (int i = 0; i < 2; i++) {
            double[] form = forms[i];
            tryRoots(
                    problem,
                    form[0] * power[1] - form[1] * power[0],
                    0.5 * (form[0] * power[2] - form[2] * power[0]),
                    form[1] * power[2] - form[2] * power[1],
                    alpha);
        }
        tryRoots(problem, forms[0][0] - forms[1][0], forms[0][1] - forms[1][1], forms[0][2] - forms[1][2], alpha);
        return leastPower < Double.POSITIVE_INFINITY ? bound.facing(problem, alpha) : Double.NaN;
    }

    private void setShape(ReducedProblem problem, int i) {
        // The pseudo-inverse's row for (a, ±b) points along (b, ±a), or along (1, 0) once b is 0.
        boolean invertDownlink = zeroForcing && problem.downlink.b > 0;
        boolean invertUplink = zeroForcing && problem.uplink.b > 0;
        double sendX = invertDownlink ? problem.downlink.b : problem.downlink.a;
        double sendY = invertDownlink ? Math.copySign(problem.downlink.a, problem.t(i)) : problem.t(i);
        double hearX = invertUplink ? problem.uplink.b : problem.uplink.a;
        double hearY = invertUplink ? Math.copySign(problem.uplink.a, problem.u(1 - i)) : problem.u(1 - i);
        shapes[i][0] = sendX * hearX;
        shapes[i][1] = sendX * hearY;
        shapes[i][2] = sendY * hearX;
        shapes[i][3] = sendY * hearY;
    }

    private double evaluate(ReducedProblem problem, int form, double x, double y) {
        mix(x, y);
        return form == 2 ? problem.power(trial) : problem.constraint(trial, form);
    }

    /** Tries both directions in which xx·x² + 2·xy·x·y + yy·y² is zero. */
    private void tryRoots(ReducedProblem problem, double xx, double xy, double yy, double[] best) {
        double pivot = -xy - Math.copySign(Math.sqrt(Math.max(0, xy * xy - xx * yy)), xy);
        tryRatio(problem, pivot, xx, best);
        tryRatio(problem, yy, pivot, best);
    }

    private void tryRatio(ReducedProblem problem, double x, double y, double[] best) {
        double size = Math.abs(x) + Math.abs(y);
        mix(x / size, y / size);
        // A link that gets only the rounding error of the other's shape has not been served.
        boolean cancels = Math.min(Math.abs(problem.wanted(trial, 0)), Math.abs(problem.wanted(trial, 1))) < 1e-7;
        if (!cancels && problem.scaleToTargets(trial) && problem.power(trial) < leastPower) {
            leastPower = problem.power(trial);
            System.arraycopy(trial, 0, best, 0, 4);
        }
    }

    private void mix(double x, double y) {
        for (int j = 0; j < 4; j++) {
            trial[j] = x * shapes[0][j] + y * shapes[1][j];
        }
    }
}
