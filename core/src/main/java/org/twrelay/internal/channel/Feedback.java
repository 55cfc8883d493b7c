package org.twrelay.internal.channel;

/** The SINRs that the terminals have newly reported with a frame's soundings. */
public final class Feedback {
    private final double[] sinrsDb = {Double.NaN, Double.NaN};
    private final int[] agesFrames = new int[2];

    public void set(int terminal, double sinrDb, int ageFrames) {
        sinrsDb[terminal] = sinrDb;
        agesFrames[terminal] = ageFrames;
    }

    /** NaN where there is no new one. */
    public double sinrDb(int terminal) {
        return sinrsDb[terminal];
    }

    /** How many frames before this one it was measured. */
    public int ageFrames(int terminal) {
        return agesFrames[terminal];
    }
}
