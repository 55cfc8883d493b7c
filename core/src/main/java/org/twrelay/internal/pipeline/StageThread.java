package org.twrelay.internal.pipeline;

import java.util.List;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.CompositeAgent;
import org.twrelay.Counter;
import org.twrelay.RelayException;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.Allocations;
import org.twrelay.internal.kernel.Meter;

/** The work of one thread, which is one stage or all three: it sets the thread up, watches it, and ends it. */
final class StageThread implements Agent {
    /** The radio's own code is linked and warmed in the first frames, so allocation is counted from here. */
    private static final int SETTLING_FRAMES = 16;

    private final Pipeline.Wiring wiring;
    private final int index;
    private final Agent work;
    private final Stage last;
    private final AgentTerminationException done = new AgentTerminationException(true);
    private boolean settled;
    private long bytesWhenSettled;
    private long allocatedBytes;

    StageThread(Pipeline.Wiring wiring, int index, List<Stage> stages) {
        this.wiring = wiring;
        this.index = index;
        last = stages.get(stages.size() - 1);
        work = stages.size() == 1 ? last : new CompositeAgent(stages);
    }

    /** What the thread allocated once it had settled, or -1 where the JVM does not say. Ask when it has ended. */
    long allocatedBytes() {
        return Allocations.areCounted() ? allocatedBytes : -1;
    }

    @Override
    public String roleName() {
        return "twrelay-" + (work instanceof CompositeAgent ? "stages" : work.roleName());
    }

    @Override
    public void onStart() {
        try {
            wiring.plan().options().find(RelayOptions.THREAD_SETUP).ifPresent(setup -> setup.accept(index));
            // The first reading links the counter, and a kernel sets itself up for a thread on its first call there.
            Allocations.ofThisThread();
            SampleBlock empty = new SampleBlock(1, 0, SampleFormat.CF32);
            wiring.plan().kernel().convert(empty, 0, empty, 0, new Meter(false));
            work.onStart();
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    @Override
    public int doWork() {
        if (!settled && wiring.counters().get(Counter.FRAMES) > SETTLING_FRAMES) {
            settled = true;
            bytesWhenSettled = Allocations.ofThisThread();
        }
        if (last.isFinished() || wiring.failure().isDone()) {
            allocatedBytes = settled ? Allocations.ofThisThread() - bytesWhenSettled : 0;
            throw done;
        }
        try {
            return work.doWork();
        } catch (Throwable failure) {
            wiring.fail(failure);
            return 1;
        }
    }

    @Override
    public void onClose() {
        if (!last.isFinished()) {
            // Unless the run has failed already, the runner has stopped because someone interrupted this thread.
            wiring.fail(new RelayException(roleName() + " was interrupted"));
        }
        try {
            work.onClose();
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    /** A composite gathers what its parts throw as they start and close under an exception of its own. */
    private void fail(Throwable failure) {
        boolean gathered = work instanceof CompositeAgent && failure.getSuppressed().length > 0;
        wiring.fail(gathered ? failure.getSuppressed()[0] : failure);
    }
}
