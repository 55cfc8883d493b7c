package org.twrelay.internal.pipeline;

import com.lmax.disruptor.EventPoller;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.internal.precoding.LinkAdapter;
import org.twrelay.solver.Status;

/** Makes new weights for each event that carries new channels. One thread owns it. */
final class SolverStage extends FollowingStage {
    /** By the solve. */
    final Workload solving = new Workload();

    private final LinkAdapter designer;

    private final Counters counters;

    SolverStage(Pipeline.Wiring wiring, EventPoller<BlockEvent> poller) {
        super(poller);
        designer = new LinkAdapter(wiring.plan());
        counters = wiring.counters();
    }

    @Override
    public String roleName() {
        return "solver";
    }

    @Override
    void take(BlockEvent event) {
        if (event.updated) {
            long startNs = System.nanoTime();
            designer.design(event.design, event.block.time());
            solving.add(System.nanoTime() - startNs, 1);
            Status status = event.design.status();
            counters.increment(Counter.SOLVES);
            count(Counter.SOLVES_LIMITED, status == Status.LIMITED);
            count(Counter.SOLVES_FALLBACK, event.design.fellBack());
            count(Counter.SOLVES_WITHOUT_MATRIX, !status.hasMatrix());
        }
    }

    private void count(Counter counter, boolean happened) {
        if (happened) {
            counters.increment(counter);
        }
    }
}
