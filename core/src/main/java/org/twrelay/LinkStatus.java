package org.twrelay;

import java.util.List;

/**
 * What is known of the link to one terminal, as three figures that are never mixed.
 *
 * @param designed what the weights give in the relay's model, margin and correction included
 * @param expected what the relay thinks that the terminal gets, from what it hears besides; none for a caller's
 *     channels
 * @param reported what the terminal said that it measured; none before frame version 2
 * @param correctionDb how far the closed loop has moved the link
 * @param givenUp whether the loop has found that more power does not help
 * @param payloadLevelDb how much louder the partner's payload is than its sounding, as far as the relay has heard
 * @param spreadSamples the root-mean-square delay spread that a relay with one matrix finds in the pilots, or NaN
 * @param causes what the relay holds against the link, the weightiest first; none where it does not know
 */
public record LinkStatus(
        double targetDb,
        Sinr designed,
        Sinr expected,
        Sinr reported,
        double correctionDb,
        boolean givenUp,
        double payloadLevelDb,
        double spreadSamples,
        List<Cause> causes) {
    /** The closed loop moves a link by at most this much, up or down. */
    public static final double MOST_CORRECTION_DB = 10;

    /**
     * One kind of SINR over a run. Each figure is NaN while there are no frames.
     *
     * @param outage the share of the frames in which it was more than 1 dB under the target
     * @param shortfallDb how far under the target it was in those, on average
     */
    public record Sinr(long frames, double meanDb, double latestDb, double outage, double shortfallDb) {}

    /** Why a link gets less than its target. */
    public enum Cause {
        /** The target did not fit the power limit, or what the uplink allows. */
        LIMIT,
        /** The channels change between the sounding and the payload. */
        MOTION,
        /** The channels are not flat across the band. */
        BAND,
        /** The partner's payload is weaker than its sounding. */
        WEAK_PAYLOAD,
        /** The radios distort the signal. */
        DISTORTION,
        /** The terminal's own signal is so much stronger that what the radios distort of it drowns the partner's. */
        NEAR_FAR,
        /** Something else transmits in the band. */
        INTERFERENCE
    }

    public LinkStatus {
        causes = List.copyOf(causes);
    }
}
