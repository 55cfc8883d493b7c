package org.twrelay.internal.pipeline;

import com.lmax.disruptor.EventPoller;

/** A stage that takes the ring's events in turn, one a duty cycle, so that the next stage has each at once. */
abstract class FollowingStage implements Stage, EventPoller.Handler<BlockEvent> {
    private final EventPoller<BlockEvent> poller;
    private boolean finished;

    FollowingStage(EventPoller<BlockEvent> poller) {
        this.poller = poller;
    }

    abstract void take(BlockEvent event);

    @Override
    public final int doWork() throws Exception {
        return poller.poll(this) == EventPoller.PollState.PROCESSING ? 1 : 0;
    }

    @Override
    public final boolean onEvent(BlockEvent event, long sequence, boolean endOfBatch) {
        take(event);
        finished = event.endsRun;
        return false;
    }

    @Override
    public final boolean isFinished() {
        return finished;
    }
}
