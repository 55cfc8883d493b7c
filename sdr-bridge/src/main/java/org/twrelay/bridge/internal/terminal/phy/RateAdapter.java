package org.twrelay.bridge.internal.terminal.phy;

/**
 * Chooses the rate to ask the partner for, by outer-loop link adaptation: the fastest that the SINR bears, less
 * a margin that lost frames raise and whole ones lower. The SINR is the median of three frames, which follows a fade in
 * two and ignores a lone burst.
 */
final class RateAdapter {
    /** The usual aim in LTE. The next rate down carries 10 to 25% less, so fewer losses would not pay. */
    private static final double LOST_SHARE = 0.1;
    /** A choice: a fade's few lost frames cost about one step of the rates, for half a second. */
    private static final double STEP_DB = 0.25;
    /** A choice: frames that are still lost with this much to spare are lost to bursts, at any rate. */
    private static final double MOST_MARGIN_DB = 4;

    private double latestDb = Double.NaN;
    private double previousDb;
    private double marginDb;
    private Rate request = Rate.LOWEST;

    Rate request() {
        return request;
    }

    /** Takes the SINR of a frame, whether it could be read or not. */
    void measured(double sinrDb) {
        if (Double.isNaN(latestDb)) {
            latestDb = sinrDb;
            previousDb = sinrDb;
        }
        double median = Math.max(Math.min(latestDb, previousDb), Math.min(Math.max(latestDb, previousDb), sinrDb));
        previousDb = latestDb;
        latestDb = sinrDb;
        request = Rate.fastestAt(median - marginDb);
    }

    void decoded(Rate rate, boolean whole) {
        if (whole) {
            marginDb = Math.max(0, marginDb - STEP_DB * LOST_SHARE / (1 - LOST_SHARE));
        } else if (rate != Rate.LOWEST) {
            // No margin would have saved a frame at the lowest rate, so a deep fade leaves none behind.
            marginDb = Math.min(MOST_MARGIN_DB, marginDb + STEP_DB);
        }
    }
}
