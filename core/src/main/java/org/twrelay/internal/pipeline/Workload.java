package org.twrelay.internal.pipeline;

/** How long one stage has worked, and on how many samples or frames. That stage writes it; any thread may read it. */
final class Workload {
    private long busyNs;
    private long units;

    /** For a relay that is so far behind that it never gets to this work. */
    private double warmUpNs;

    void add(long elapsedNs, long count) {
        busyNs += Math.max(0, elapsedNs);
        units += count;
    }

    void expectAsIn(Workload warmedUp) {
        warmUpNs = warmedUp.nanosFor(1);
    }

    boolean isMeasured() {
        return units > 0;
    }

    double nanosFor(int count) {
        return count * (units == 0 ? warmUpNs : (double) busyNs / units);
    }
}
