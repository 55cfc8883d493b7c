package org.twrelay.internal.pipeline;

import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.SingleWriterRecorder;

/** The histogram of turnaround times. The transmit stage records without waiting; any thread may take a copy. */
final class Turnaround {
    /** Far beyond any deadline. A histogram with a fixed range never has to grow, which would allocate. */
    private static final long LONGEST_NS = TimeUnit.MINUTES.toNanos(1);

    /** Times are kept to 1%. Another digit would take about ten times the memory. */
    private static final int DIGITS = 2;

    private final SingleWriterRecorder recorder = new SingleWriterRecorder(LONGEST_NS, DIGITS);
    private final Histogram total = new Histogram(LONGEST_NS, DIGITS);

    void record(long elapsedNs) {
        recorder.recordValue(Math.max(0, Math.min(LONGEST_NS, elapsedNs)));
    }

    synchronized Histogram copy() {
        total.add(recorder.getIntervalHistogram());
        return total.copy();
    }
}
