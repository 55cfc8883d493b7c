package org.twrelay.internal.precoding;

import org.twrelay.RelayOptions;
import org.twrelay.internal.estimation.Estimate;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solver;

/** Channels in, weights out. The solver stage owns it. */
public final class Designer {
    private final Solver solver;
    private final PowerLimit limit;

    public Designer(Plan plan) {
        solver = new Solver(plan.get(RelayOptions.METHOD), plan.antennas(), plan.get(RelayOptions.SOLVER_STEPS))
                .withFallback();
        limit = plan.limit();
    }

    /** Makes the weights for the design's estimate, which hold from this time on. */
    public void design(Design design, long time) {
        design.time = time;
        Problem problem = design.estimate.problem;
        double margin = marginFor(design.estimate);
        problem.setTerminalNoises(margin * problem.terminalNoise(0), margin * problem.terminalNoise(1));
        solver.solve(problem, limit, design.solution);
    }

    /** The power that makes up for two standard deviations of a sounding's error, which shows on both links. */
    private static double marginFor(Estimate estimate) {
        double amplitude = 1 - Math.sqrt(estimate.soundingError[0] + estimate.soundingError[1]);
        return 1 / (amplitude * amplitude);
    }
}
