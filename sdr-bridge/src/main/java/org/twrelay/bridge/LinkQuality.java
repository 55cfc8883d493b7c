package org.twrelay.bridge;

import org.twrelay.internal.dsp.Decibels;

/**
 * What a terminal has measured on the symbols that it received.
 *
 * @param frames the frames in which it heard its partner
 * @param sinrDb the signal over everything else, across those frames; NaN before the first
 * @param latestSinrDb the same for the last frame alone
 * @param bits the bits that were compared with the test pattern
 * @param bitErrors those that differed
 */
public record LinkQuality(long frames, double sinrDb, double latestSinrDb, long bits, long bitErrors) {
    /** NaN where no bits were compared. */
    public double bitErrorRate() {
        return (double) bitErrors / bits;
    }

    /** The root-mean-square error vector, in percent of the signal. */
    public double evmPercent() {
        return 100 * Decibels.toAmplitude(-sinrDb);
    }
}
