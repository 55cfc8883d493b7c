package org.twrelay.internal.pipeline;

import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.RingBuffer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.BusySpinIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.twrelay.Counter;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Meter;

/** The work of one thread: one of the stages, or all three in turn. */
final class StageLoop {
    private static final int RECEIVE = 1;
    private static final int SOLVE = 2;
    private static final int TRANSMIT = 4;
    /** The radio's own code is linked and warmed in the first frames, so allocation is counted from here. */
    private static final int SETTLING_FRAMES = 16;

    /** What the loops of one pipeline have in common. */
    private static final class Shared {
        final ReceiveStage receive;
        final SolverStage solver;
        final TransmitStage transmit;
        final EventPoller<BlockEvent> solverPoller;
        final EventPoller<BlockEvent> transmitPoller;
        volatile long lastSequence = Long.MAX_VALUE;
        volatile boolean aborted;

        Shared(RingBuffer<BlockEvent> ring, ReceiveStage receive, SolverStage solver, TransmitStage transmit) {
            this.receive = receive;
            this.solver = solver;
            this.transmit = transmit;
            solverPoller = ring.newPoller();
            transmitPoller = ring.newPoller(solverPoller.getSequence());
            ring.addGatingSequences(transmitPoller.getSequence());
        }
    }

    private final Pipeline.Wiring wiring;
    private final Shared shared;
    private final int stages;
    private final IdleStrategy idle;

    private StageLoop(Pipeline.Wiring wiring, Shared shared, int stages) {
        this.wiring = wiring;
        this.shared = shared;
        this.stages = stages;
        idle = switch (wiring.plan().get(RelayOptions.WAITING)) {
            case BACKOFF -> new BackoffIdleStrategy(100, 10, 1_000, 50_000);
            case YIELD -> new YieldingIdleStrategy();
            case SPIN -> new BusySpinIdleStrategy();
        };
    }

    static StageLoop[] over(Pipeline.Wiring wiring, ReceiveStage receive, SolverStage solver, TransmitStage transmit) {
        Shared shared = new Shared(wiring.ring(), receive, solver, transmit);
        IntStream sets = wiring.plan().hasThreadPerStage()
                ? IntStream.of(RECEIVE, SOLVE, TRANSMIT)
                : IntStream.of(RECEIVE | SOLVE | TRANSMIT);
        return sets.mapToObj(stages -> new StageLoop(wiring, shared, stages)).toArray(StageLoop[]::new);
    }

    /** Runs until the ring is drained, and returns the bytes that this thread allocated once it had settled. */
    long run(LongSupplier allocatedBytes) throws Exception {
        // The first reading links the counter, which allocates.
        long before = allocatedBytes.getAsLong();
        // A kernel sets itself up for a thread on its first call there.
        SampleBlock empty = new SampleBlock(1, 0, SampleFormat.CF32);
        wiring.plan().kernel().convert(empty, empty, 0, 0, new Meter(false));
        if ((stages & RECEIVE) != 0) {
            wiring.radio().start(wiring.counters());
        }
        while (wiring.counters().get(Counter.FRAMES) <= SETTLING_FRAMES && step()) {
            Thread.onSpinWait();
        }
        before = Math.max(before, allocatedBytes.getAsLong());
        while (step()) {
            Thread.onSpinWait();
        }
        long allocated = allocatedBytes.getAsLong() - before;
        if ((stages & TRANSMIT) != 0 && !shared.aborted) {
            shared.transmit.finish();
        }
        return allocated;
    }

    /** Ends every loop of the pipeline without draining the ring. Any thread may call it. */
    void abort() {
        shared.aborted = true;
        wiring.stopping().set(true);
    }

    /** Returns whether there may be more to do. */
    private boolean step() throws Exception {
        int work = 0;
        boolean more = false;
        if ((stages & RECEIVE) != 0 && !shared.receive.isFinished()) {
            work += shared.receive.step();
            if (shared.receive.isFinished()) {
                shared.lastSequence = wiring.ring().getCursor();
            }
            more = true;
        }
        if ((stages & SOLVE) != 0) {
            work += poll(shared.solverPoller, shared.solver);
            more |= shared.solverPoller.getSequence().get() < shared.lastSequence;
        }
        if ((stages & TRANSMIT) != 0) {
            work += poll(shared.transmitPoller, shared.transmit);
            more |= shared.transmitPoller.getSequence().get() < shared.lastSequence;
        }
        idle.idle(work);
        return more && !shared.aborted;
    }

    private static int poll(EventPoller<BlockEvent> poller, EventPoller.Handler<BlockEvent> stage) throws Exception {
        return poller.poll(stage) == EventPoller.PollState.PROCESSING ? 1 : 0;
    }
}
