package org.twrelay.internal.pipeline;

import com.lmax.disruptor.EventPoller;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.internal.precoding.Designer;
import org.twrelay.solver.Status;

/** Makes new weights for each event that carries new channels. One thread owns it. */
final class SolverStage implements EventPoller.Handler<BlockEvent> {
    private final Designer designer;
    private final Counters counters;

    SolverStage(Pipeline.Wiring wiring) {
        designer = new Designer(wiring.plan());
        counters = wiring.counters();
    }

    @Override
    public boolean onEvent(BlockEvent event, long sequence, boolean endOfBatch) {
        if (event.updated) {
            designer.design(event.design, event.block.time());
            Status status = event.design.status();
            counters.increment(Counter.SOLVES);
            count(Counter.SOLVES_LIMITED, status == Status.LIMITED);
            count(Counter.SOLVES_FALLBACK, event.design.fellBack());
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
