package org.twrelay.internal.pipeline;

import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayListener;
import org.twrelay.internal.plan.Plan;

/**
 * Gives each frame its one outcome. A radio reports a late burst only after the fact, so a frame stays open until the
 * radio's time is well past it. Frames are settled in their order. The transmit stage owns the ledger.
 */
final class FrameLedger {
    /** What {@link RelayListener#onFrame} promises. More would catch later news, and keep the listeners waiting. */
    private static final double PATIENCE_SECONDS = 0.2;

    /** It promises these too, for long frames and for a recording with no rate. */
    private static final int LEAST_OPEN_FRAMES = 8;

    /** Bounds the memory. It shortens the patience only for frames of under 12 µs. */
    private static final int MOST_OPEN_FRAMES = 1 << 14;

    /** A recording can claim a gap of years. Beyond this many, a gap's earliest frames are only counted. */
    private static final int MOST_FRAMES_TOLD_OF_A_GAP = 100_000;

    private final Counters counters;
    private final RelayListener[] listeners;
    private final int periodSamples;
    private final long patienceSamples;
    private final long[] times;
    private final Counter[] outcomes;
    /** The open frames are those from this count up to the next. */
    private long settled;

    private long opened;
    private boolean abandoned;

    FrameLedger(Plan plan, Counters counters, RelayListener[] listeners) {
        this.counters = counters;
        this.listeners = listeners;
        periodSamples = plan.frame().periodSamples();
        // A recording's rate may be NaN, which the cast makes 0.
        patienceSamples = Math.max((long) LEAST_OPEN_FRAMES * periodSamples, (long)
                (PATIENCE_SECONDS * plan.radio().sampleRateHz()));
        times = new long
                [(int) Math.min(MOST_OPEN_FRAMES, periodSamples == 0 ? 1 : patienceSamples / periodSamples + 1)];
        outcomes = new Counter[times.length];
    }

    void open(long frameTime) {
        while (settled < opened
                && (opened - settled == times.length || frameTime - times[place(settled)] > patienceSamples)) {
            settleOldest();
        }
        times[place(opened)] = frameTime;
        outcomes[place(opened)] = Counter.FRAMES_RELAYED;
        opened++;
        abandoned = false;
    }

    /** Frames from this time on that fell into a gap of the stream. */
    void skip(long firstTime, long count) {
        long untold = Math.max(0, count - MOST_FRAMES_TOLD_OF_A_GAP);
        counters.add(Counter.FRAMES_DAMAGED, untold);
        for (long k = untold; k < count; k++) {
            open(firstTime + k * periodSamples);
            mark(Counter.FRAMES_DAMAGED);
        }
    }

    /** The newest frame will not be relayed whole. The first reason stands. */
    void mark(Counter reason) {
        mark(opened - 1, reason);
    }

    /** As {@link #mark}, and nothing more of the frame may be sent. */
    void abandon(Counter reason) {
        mark(reason);
        abandoned = true;
    }

    /** The radio could not send what was received at this time. */
    void burstFailed(long receivedTime) {
        long frame = lastStartedBy(receivedTime);
        mark(frame, Counter.FRAMES_LATE);
        abandoned |= frame == opened - 1;
    }

    /** Whether a frame that is still open started at this time, and has nothing against it so far. */
    boolean wasRelayed(long frameTime) {
        long frame = lastStartedBy(frameTime);
        return frame >= settled && times[place(frame)] == frameTime && outcomes[place(frame)] == Counter.FRAMES_RELAYED;
    }

    boolean isAbandoned() {
        return abandoned;
    }

    void settleAll() {
        while (settled < opened) {
            settleOldest();
        }
    }

    private void mark(long frame, Counter reason) {
        if (frame >= settled && outcomes[place(frame)] == Counter.FRAMES_RELAYED) {
            outcomes[place(frame)] = reason;
        }
    }

    private long lastStartedBy(long time) {
        long frame = opened - 1;
        while (frame >= settled && times[place(frame)] > time) {
            frame--;
        }
        return frame;
    }

    private void settleOldest() {
        int place = place(settled++);
        counters.increment(outcomes[place]);
        for (RelayListener listener : listeners) {
            listener.onFrame(times[place], outcomes[place]);
        }
    }

    private int place(long frame) {
        return (int) (frame % times.length);
    }
}
