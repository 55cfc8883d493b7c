package org.twrelay.internal.estimation;

import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.RunningMedian;

/**
 * Notices a sounding that an interferer hit, by how much more of it is unexplained than is usual for this terminal and
 * this room, and keeps the last clean channel to stand in for it.
 */
final class CollisionDetector {
    /** A trouble that lasts for half this many soundings is the new state of things. */
    private static final int REMEMBERED_SOUNDINGS = 15;
    /** Until this many soundings have shown what is usual, only a gross share counts. */
    private static final int LEAST_SOUNDINGS = 3;

    private static final double GROSS_SHARE = 0.5;
    /** Anything weaker than this, against the terminal, costs less than a tenth of a decibel. */
    private static final double LEAST_SHARE = 0.02;

    private static final double OVER_USUAL = 6;

    /** The relative change in power from frame to frame under which the last channel is better than a hit one. */
    private static final double STEADY = 0.01;

    private final double[] clean;
    private final RunningMedian usualShare = new RunningMedian(REMEMBERED_SOUNDINGS);
    private boolean hit;
    private boolean steady;

    CollisionDetector(int antennas) {
        clean = new double[2 * antennas];
    }

    /** Takes the power that is neither the terminal's nor noise, over the terminal's. */
    boolean isHit(double strayShare) {
        hit = strayShare
                > (usualShare.count() < LEAST_SOUNDINGS ? GROSS_SHARE : LEAST_SHARE + OVER_USUAL * usualShare.get());
        usualShare.add(Math.max(0, strayShare));
        return hit;
    }

    boolean isSteady() {
        return steady;
    }

    boolean knowsWhatIsUsual() {
        return usualShare.count() >= REMEMBERED_SOUNDINGS && !hit;
    }

    void keep(double[] channel) {
        double lengths = Math.sqrt(ComplexVectors.energy(channel) * ComplexVectors.energy(clean));
        double mean = (ComplexVectors.energy(channel) + ComplexVectors.energy(clean)) / 2;
        steady = lengths * Math.sqrt(ComplexVectors.correlation(channel, clean)) > mean * (1 - STEADY / 2);
        ComplexVectors.copy(channel, clean);
    }

    /** Writes the last clean channel and returns true, if the channel has been steady. */
    boolean standIn(double[] channel) {
        if (steady) {
            ComplexVectors.copy(clean, channel);
        }
        return steady;
    }
}
