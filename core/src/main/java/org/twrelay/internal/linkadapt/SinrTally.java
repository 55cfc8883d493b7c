package org.twrelay.internal.linkadapt;

import org.twrelay.LinkStatus;
import org.twrelay.internal.dsp.Decibels;

/**
 * A link's SINR over many frames, against its target. One thread writes it; another may read it, and may see parts of
 * two frames.
 */
public final class SinrTally {
    /** A link is in outage when it is more than this far under its target. */
    public static final double OUTAGE_DB = 1;

    /** No shortfall counts for more, so that a frame with no signal has one too. */
    private static final double LARGEST_SHORTFALL_DB = 40;

    private double signal;
    private double error;
    private double outages;
    private double shortfallsDb;
    private double latest = Double.NaN;
    private volatile long frames;

    public static boolean isOutage(double sinr, double target) {
        return Decibels.of(target / sinr) > OUTAGE_DB + 1e-9;
    }

    public void add(double sinr, double target) {
        boolean outage = sinr < target && isOutage(sinr, target);
        addLikely(1, sinr, outage ? 1 : 0, outage ? Decibels.of(target / sinr) : 0);
    }

    /** Frames of which only the chance of an outage is known, and how short they would then be. */
    public void addLikely(int count, double sinr, double outageChance, double shortfallDb) {
        if (Double.isNaN(sinr + outageChance + shortfallDb)) {
            return;
        }
        // Each frame counts with the same received power, so that neither a good nor a lost one swamps the rest.
        signal += count * sinr / (1 + sinr);
        error += count / (1 + sinr);
        outages += count * outageChance;
        shortfallsDb += count * outageChance * Math.min(shortfallDb, LARGEST_SHORTFALL_DB);
        latest = sinr;
        long counted = frames;
        frames = counted + count;
    }

    public long frames() {
        return frames;
    }

    /** NaN before the first frame, like the rest. */
    public double meanDb() {
        return Decibels.of(signal / error);
    }

    /** Linear. */
    public double latest() {
        return latest;
    }

    public double outage() {
        return outages / frames;
    }

    /** Allocates. */
    public LinkStatus.Sinr figures() {
        return new LinkStatus.Sinr(frames, meanDb(), Decibels.of(latest), outage(), shortfallDb());
    }

    /** The mean over the frames in outage. */
    public double shortfallDb() {
        return shortfallsDb / outages;
    }
}
