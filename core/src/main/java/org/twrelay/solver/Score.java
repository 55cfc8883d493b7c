package org.twrelay.solver;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.twrelay.internal.dsp.Decibels;

/** How an algorithm has done on the problems that it was given. One thread writes it, and allocates nothing. */
public final class Score {
    private final long[] counts = new long[Status.values().length];
    private final DoubleSummaryStatistics excessDb = new DoubleSummaryStatistics();

    public long problems() {
        return Arrays.stream(counts).sum();
    }

    public long count(Status status) {
        return counts[status.ordinal()];
    }

    /** The mean of {@link Solution#excess} in dB, or NaN while there is none. */
    public double meanExcessDb() {
        return excessDb.getCount() == 0 ? Double.NaN : excessDb.getAverage();
    }

    public double worstExcessDb() {
        return excessDb.getCount() == 0 ? Double.NaN : excessDb.getMax();
    }

    /** Adds another's answers to this one's. */
    public void combine(Score other) {
        Arrays.setAll(counts, k -> counts[k] + other.counts[k]);
        excessDb.combine(other.excessDb);
    }

    void add(Solution solution) {
        counts[solution.status.ordinal()]++;
        if (Double.isFinite(solution.excess())) {
            excessDb.accept(Decibels.of(solution.excess));
        }
    }
}
