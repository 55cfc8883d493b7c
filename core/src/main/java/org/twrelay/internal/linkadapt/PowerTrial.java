package org.twrelay.internal.linkadapt;

import java.util.Arrays;

/**
 * Finds out whether a step of power gains anything: a sequential t-test on paired reports. The frames change between
 * the two levels, so that a channel which fades meanwhile affects both alike.
 */
final class PowerTrial {
    /** Three steps span the loop's range upwards, and each about doubles the power. */
    static final double STEP_DB = OuterLoop.MOST_CORRECTION_DB / 3;

    /** Two steps of a report. A doubling of the power that gains less is not worth having. */
    static final double LEAST_GAIN_DB = 0.5;

    /**
     * Three pairs are the fewest that show their own scatter; sixteen find the gain to 0.35 dB at a scatter of 1 dB.
     */
    private static final int LEAST_PAIRS = 3;

    private static final int MOST_PAIRS = 16;

    /** The test ends when the mean gain is this many standard errors from the least. */
    private static final double DEVIATIONS = 3;

    private final double[] waitingDb = new double[2];
    private double lowerDb = Double.NaN;
    private long levels;
    private int pairs;
    private double sum;
    private double squares;

    /** Starts on the step up from this correction. */
    void start(double correctionDb) {
        lowerDb = correctionDb;
        Arrays.fill(waitingDb, Double.NaN);
        pairs = 0;
        sum = 0;
        squares = 0;
    }

    void stop() {
        lowerDb = Double.NaN;
    }

    boolean isRunning() {
        return !Double.isNaN(lowerDb);
    }

    double lowerDb() {
        return lowerDb;
    }

    /** The next level, by the Thue-Morse sequence, with which no periodic loss of reports falls in step. */
    double nextDb() {
        return lowerDb + STEP_DB * (Long.bitCount(levels++) % 2);
    }

    /** Takes a report of a frame with this correction, and returns whether the gain is now known. */
    boolean add(double usedDb, double sinrDb) {
        if (usedDb != lowerDb && usedDb != lowerDb + STEP_DB) {
            return false;
        }
        waitingDb[usedDb == lowerDb ? 0 : 1] = sinrDb;
        // A frame that was lost altogether says no more than that its level was the worse.
        double gainDb = Math.max(-STEP_DB, Math.min(2 * STEP_DB, waitingDb[1] - waitingDb[0]));
        if (Double.isNaN(gainDb)) {
            return false;
        }
        Arrays.fill(waitingDb, Double.NaN);
        pairs++;
        sum += gainDb;
        squares += gainDb * gainDb;
        // One made-up pair that is off by the least gain keeps a few that agree by chance from looking sure.
        double variance = (squares - sum * gainDb() + LEAST_GAIN_DB * LEAST_GAIN_DB) / (pairs - 1);
        boolean sure = Math.abs(gainDb() - LEAST_GAIN_DB) > DEVIATIONS * Math.sqrt(variance / pairs);
        return pairs == MOST_PAIRS || (pairs >= LEAST_PAIRS && sure);
    }

    /** The mean so far. */
    double gainDb() {
        return sum / pairs;
    }
}
