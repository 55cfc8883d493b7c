package org.twrelay.internal.estimation;

import org.twrelay.internal.ComplexVectors;

/**
 * Notices a sounding that an interferer hit, by how much more of it is unexplained than is usual for this terminal and
 * this room, and keeps the last clean channel to stand in for it.
 */
final class SoundingGuard {
    private static final int AVERAGED_SOUNDINGS = 8;
    /** Until this many soundings have shown what is usual, only a gross share counts. */
    private static final int LEAST_SOUNDINGS = 3;

    private static final double GROSS_SHARE = 0.5;
    /** Anything weaker than this, against the terminal, costs less than a tenth of a decibel. */
    private static final double LEAST_SHARE = 0.02;

    private static final double OVER_USUAL = 6;
    /** After this many in a row, the trouble is the new state of things. */
    private static final int MOST_HITS_IN_A_ROW = 8;
    /** The relative change in power from frame to frame under which the last channel is better than a hit one. */
    private static final double STEADY = 0.01;

    private final double[] clean;
    private double usualShare;
    private int soundings;
    private int hitsInARow;
    private boolean steady;

    SoundingGuard(int antennas) {
        clean = new double[2 * antennas];
    }

    /** Takes the power that is neither the terminal's nor noise, over the terminal's. */
    boolean isHit(double strayShare) {
        boolean hit = strayShare > (soundings < LEAST_SOUNDINGS ? GROSS_SHARE : LEAST_SHARE + OVER_USUAL * usualShare);
        hitsInARow = hit ? hitsInARow + 1 : 0;
        if (hitsInARow > MOST_HITS_IN_A_ROW) {
            soundings = LEAST_SOUNDINGS;
            usualShare = strayShare;
            hitsInARow = 0;
            return false;
        }
        if (!hit) {
            soundings = Math.min(soundings + 1, AVERAGED_SOUNDINGS);
            usualShare += (Math.max(0, strayShare) - usualShare) / soundings;
        }
        return hit;
    }

    boolean knowsWhatIsUsual() {
        return soundings >= LEAST_SOUNDINGS && hitsInARow == 0;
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
