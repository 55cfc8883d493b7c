package org.twrelay.internal.pipeline;

import com.lmax.disruptor.EventPoller;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayOptions;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Solver;
import org.twrelay.solver.Status;

/** Makes a new A for each event that carries new channels. One thread owns it. */
final class SolverStage implements EventPoller.Handler<BlockEvent> {
    private final Solver solver;
    private final PowerLimit limit;
    private final Counters counters;

    SolverStage(Pipeline.Wiring wiring) {
        Plan plan = wiring.plan();
        solver = new Solver(plan.get(RelayOptions.METHOD), plan.antennas(), plan.get(RelayOptions.SOLVER_STEPS))
                .withFallback();
        limit = plan.limit();
        counters = wiring.counters();
    }

    @Override
    public boolean onEvent(BlockEvent event, long sequence, boolean endOfBatch) {
        if (event.updated) {
            Status status = solver.solve(event.problem, limit, event.solution);
            counters.increment(Counter.SOLVES);
            count(Counter.SOLVES_LIMITED, status == Status.LIMITED);
            count(Counter.SOLVES_FALLBACK, event.solution.fellBack());
            count(Counter.SOLVES_WITHOUT_MATRIX, !status.hasMatrix());
        }
        // One event a poll, so that the transmit stage has it at once rather than after the batch.
        return false;
    }

    private void count(Counter counter, boolean happened) {
        if (happened) {
            counters.increment(counter);
        }
    }
}
