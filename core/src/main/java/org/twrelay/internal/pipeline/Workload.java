package org.twrelay.internal.pipeline;

/** How long one stage has worked, and on how many samples. That stage writes it; any thread may read it. */
final class Workload {
    private long busyNs;
    private long samples;

    void add(long elapsedNs, long count) {
        busyNs += Math.max(0, elapsedNs);
        samples += count;
    }

    /** The time that this many samples take, or 0 before the first. */
    double nanosFor(int count) {
        return samples == 0 ? 0 : (double) busyNs * count / samples;
    }
}
