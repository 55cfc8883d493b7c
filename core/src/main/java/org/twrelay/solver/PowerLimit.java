package org.twrelay.solver;

/**
 * The most that the relay may send. Powers are linear, and 1 is full scale on one antenna.
 *
 * @param total the limit on the sum over the antennas
 * @param perAntenna the limit on each antenna, which keeps its peaks from clipping
 * @param mute whether to send nothing, rather than lower the targets, when they do not fit
 */
public record PowerLimit(double total, double perAntenna, boolean mute) {
    public static final PowerLimit NONE = new PowerLimit(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, true);

    public PowerLimit {
        if (!(total > 0 && perAntenna > 0)) {
            throw new IllegalArgumentException("a power limit must be above 0");
        }
    }

    /** A limit on the total alone, which lowers the targets to fit. */
    public static PowerLimit ofTotal(double total) {
        return new PowerLimit(total, Double.POSITIVE_INFINITY, false);
    }
}
