package org.twrelay.internal.pipeline;

import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayListener;

/**
 * Gives each frame its one outcome. A radio reports a late burst only after the fact, so a frame stays open until the
 * next begins. The transmit stage owns the ledger.
 */
final class FrameLedger {
    private final Counters counters;
    private final RelayListener[] listeners;
    private long time = Radio.NEVER;
    private Counter outcome = Counter.FRAMES_RELAYED;
    private boolean abandoned;

    FrameLedger(Counters counters, RelayListener[] listeners) {
        this.counters = counters;
        this.listeners = listeners;
    }

    void open(long frameTime) {
        settle();
        time = frameTime;
        outcome = Counter.FRAMES_RELAYED;
        abandoned = false;
    }

    /** The frame will not be relayed whole. The first reason stands. */
    void mark(Counter reason) {
        if (outcome == Counter.FRAMES_RELAYED) {
            outcome = reason;
        }
    }

    /** As {@link #mark}, and nothing more of the frame may be sent. */
    void abandon(Counter reason) {
        mark(reason);
        abandoned = true;
    }

    /** The radio could not send what was received at this time. News of an earlier frame comes too late to matter. */
    void burstFailed(long receivedTime) {
        if (receivedTime >= time) {
            abandon(Counter.FRAMES_LATE);
        }
    }

    boolean isAbandoned() {
        return abandoned;
    }

    void settle() {
        if (time != Radio.NEVER) {
            counters.increment(outcome);
            for (RelayListener listener : listeners) {
                listener.onFrame(time, outcome);
            }
            time = Radio.NEVER;
        }
    }
}
