package org.twrelay.bridge.internal.trace;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.solver.Status;

/**
 * Joins what is said of a frame at different times into its row: its design, the truth, its outcome, and the reports
 * that later frames bring. It holds only the frames that are still open. The writer's thread owns it.
 */
final class RowAssembler implements TraceTap.Reader {
    private final int periodSamples;
    private final boolean designsStand;
    private final Consumer<TraceRow> sink;
    private final NavigableMap<Long, TraceRow> open = new TreeMap<>();
    /** The rows that have their outcome, and wait for late reports. */
    private final Deque<TraceRow> settled = new ArrayDeque<>();

    private TraceRow.@Nullable Design standing;
    private long firstTime;
    private long rows;

    /**
     * Starts with no rows.
     *
     * @param periodSamples 0 for a stream with no frames, which gets a row for each design
     * @param designsStand whether a design holds until the next, as a caller's channels do
     */
    RowAssembler(int periodSamples, boolean designsStand, Consumer<TraceRow> sink) {
        this.periodSamples = periodSamples;
        this.designsStand = designsStand;
        this.sink = sink;
    }

    @Override
    public void update(long time, TraceRow.Design design, double[] reportedDb, double[] agesFrames) {
        if (periodSamples == 0) {
            Status status = design.weights().status();
            TraceRow row = new TraceRow(time);
            row.design = design;
            row.outcome = label(
                    status.hasMatrix()
                            ? Counter.FRAMES_RELAYED
                            : status == Status.INVALID ? Counter.FRAMES_NOT_FINITE : Counter.FRAMES_INFEASIBLE);
            emit(row);
            return;
        }
        at(time).design = design;
        for (int i = 0; i < 2; i++) {
            if (!Double.isNaN(reportedDb[i])) {
                at(time - periodSamples * (long) agesFrames[i]).reportedDb[i] = reportedDb[i];
            }
        }
    }

    @Override
    public void truth(long time, TraceRow.Truth truth) {
        at(time).truth = truth;
    }

    @Override
    public void outcome(long time, Counter outcome, long droppedBefore) {
        if (periodSamples > 0) {
            untraced(time - periodSamples, droppedBefore);
            settle(time, label(outcome));
        }
    }

    /** Ends with this many frames whose outcomes were dropped, of which the last started at this time. */
    void finish(long lastTime, long dropped) {
        untraced(lastTime, periodSamples == 0 ? 0 : dropped);
        while (!settled.isEmpty()) {
            emitOldest();
        }
    }

    static String label(Counter outcome) {
        return outcome.label().replace("frames_", "");
    }

    private void untraced(long lastTime, long count) {
        for (long k = count - 1; k >= 0; k--) {
            settle(lastTime - k * periodSamples, TraceRow.UNTRACED);
        }
    }

    private TraceRow at(long time) {
        return open.computeIfAbsent(time, TraceRow::new);
    }

    private void settle(long time, String outcome) {
        TraceRow row = at(time);
        row.outcome = outcome;
        settled.add(row);
        if (settled.size() > LinkReport.MOST_AGE_FRAMES) {
            emitOldest();
        }
    }

    /** A caller's channels may change within a frame, whose row then has those that held first. */
    private void emitOldest() {
        TraceRow row = settled.remove();
        Map<Long, TraceRow> passed = open.headMap(row.time + periodSamples);
        TraceRow.Design first = row.design != null ? row.design : standing;
        for (TraceRow entry : passed.values()) {
            if (designsStand && entry.design != null) {
                standing = entry.design;
                first = first == null ? standing : first;
            }
        }
        passed.clear();
        row.design = first;
        emit(row);
    }

    private void emit(TraceRow row) {
        firstTime = rows == 0 ? row.time : firstTime;
        row.frame = periodSamples == 0 ? rows : (row.time - firstTime) / periodSamples;
        rows++;
        sink.accept(row);
    }
}
