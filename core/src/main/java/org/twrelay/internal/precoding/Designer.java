package org.twrelay.internal.precoding;

import org.twrelay.RelayOptions;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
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
        solver.solve(design.estimate.problem, limit, design.solution);
    }
}
