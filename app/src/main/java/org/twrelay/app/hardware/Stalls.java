package org.twrelay.app.hardware;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/** A loop that does nothing but wake on time, as a stage waiting for samples does. Its lateness is the machine's. */
public final class Stalls {
    /** A choice: well under any slot, and over the 50 us by which Linux may put off a timer. */
    public static final long INTERVAL_NS = 100_000;

    private Stalls() {}

    /**
     * How late each wake was, in nanoseconds from when it was due, so that a long stall counts for all that it delays.
     */
    public static Histogram measure(double seconds) {
        Histogram lateness = new Histogram(TimeUnit.MINUTES.toNanos(10), 2);
        long startNs = System.nanoTime();
        for (long dueNs = INTERVAL_NS; dueNs < seconds * 1e9; dueNs += INTERVAL_NS) {
            while (System.nanoTime() - startNs < dueNs) {
                LockSupport.parkNanos(startNs + dueNs - System.nanoTime());
            }
            lateness.recordValue(System.nanoTime() - startNs - dueNs);
        }
        return lateness;
    }
}
