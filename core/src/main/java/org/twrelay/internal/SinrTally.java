package org.twrelay.internal;

/**
 * A link's SINR over many frames, against its target. One thread writes it; another may read it, and may see parts of
 * two frames.
 */
public final class SinrTally {
    /** A link is in outage when it is more than this far under its target. */
    public static final double OUTAGE_DB = 1;

    private double signal;
    private double error;
    private double outages;
    private double latest = Double.NaN;
    private volatile long frames;

    public static boolean isOutage(double sinr, double target) {
        return Decibels.of(target / sinr) > OUTAGE_DB + 1e-9;
    }

    public void add(double sinr, double target) {
        addLikely(sinr, isOutage(sinr, target) ? 1 : 0);
    }

    /** A frame of which only the chance of an outage is known. */
    public void addLikely(double sinr, double outageChance) {
        // Each frame counts with the same received power, so that neither a good nor a lost one swamps the rest.
        signal += sinr / (1 + sinr);
        error += 1 / (1 + sinr);
        outages += outageChance;
        latest = sinr;
        long counted = frames;
        frames = counted + 1;
    }

    public long frames() {
        return frames;
    }

    /** NaN before the first frame, like the rest. */
    public double meanDb() {
        return Decibels.of(signal / error);
    }

    public double latestDb() {
        return Decibels.of(latest);
    }

    public double outage() {
        return outages / frames;
    }
}
