package org.twrelay.internal.channel;

import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.RunningMedian;

/**
 * Notices a sounding that an interferer hit, by how much more of it is unexplained than is usual for this terminal and
 * this room, and keeps the last clean channel to stand in for it.
 */
final class CollisionDetector {
    /** A trouble that lasts for half this many soundings is the new state of things. */
    private static final int REMEMBERED_SOUNDINGS = 15;

    /** Until there are enough for a median, only an interferer with half of the terminal's power counts. */
    private static final int LEAST_SOUNDINGS = 3;

    private static final double GROSS_SHARE = 0.5;

    /** Anything weaker than this, against the terminal, costs less than a tenth of a decibel. */
    private static final double LEAST_SHARE = 0.02;

    /** A share that fades as Rayleigh's law has it passes six times its median in one frame of 64. */
    private static final double OVER_USUAL = 6;

    /** A channel that changes by under -20 dB from frame to frame is better known by the last than by a hit one. */
    private static final double STEADY = 0.01;

    /** A tenth of the soundings are hit in a busy band, and so this many in a row hardly ever. */
    private static final int MOST_STAND_INS = 4;

    private final double[] clean;
    private final RunningMedian usualShare = new RunningMedian(REMEMBERED_SOUNDINGS);
    private boolean hit;
    private boolean steady;
    private int framesSinceClean = MOST_STAND_INS;
    private boolean present;

    /** For channels of this many complex entries. */
    CollisionDetector(int entries) {
        clean = new double[2 * entries];
    }

    /** Takes the power that is neither the terminal's nor noise, over the terminal's. */
    boolean isHit(double strayShare) {
        hit = strayShare
                > (usualShare.count() < LEAST_SOUNDINGS ? GROSS_SHARE : LEAST_SHARE + OVER_USUAL * usualShare.get());
        usualShare.add(Math.max(0, strayShare));
        return hit;
    }

    /** Call it as each frame starts, with the result of the last. One that was drowned says nothing of the terminal. */
    void nextFrame(ChannelEstimate last) {
        present = last.heard || (present && last.collided);
        framesSinceClean = Math.min(framesSinceClean + 1, MOST_STAND_INS + 1);
        steady &= framesSinceClean <= MOST_STAND_INS;
    }

    /**
     * Whether a sounding that was hit may be used. After a silence, what looks like one is more likely the pilot of a
     * terminal that has started again and has yet to find its place.
     */
    boolean isTerminalPresent() {
        return present;
    }

    boolean isSteady() {
        return steady;
    }

    boolean knowsWhatIsUsual() {
        return usualShare.count() >= REMEMBERED_SOUNDINGS && !hit;
    }

    void keep(double[] channel) {
        double overlap = Math.sqrt(
                ComplexVectors.squared(ComplexVectors.innerRe(channel, clean), ComplexVectors.innerIm(channel, clean)));
        steady = 2 * overlap > (ComplexVectors.energy(channel) + ComplexVectors.energy(clean)) * (1 - STEADY / 2);
        ComplexVectors.copy(channel, clean);
        framesSinceClean = 0;
    }

    /** Writes the last clean channel and returns true, if the channel has been steady. */
    boolean standIn(double[] channel) {
        if (steady) {
            ComplexVectors.copy(clean, channel);
        }
        return steady;
    }
}
