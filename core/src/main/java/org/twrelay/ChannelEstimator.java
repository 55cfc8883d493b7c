package org.twrelay;

import org.ejml.data.ZMatrixRMaj;

/**
 * Makes a terminal's uplink channel from the samples of its sounding. The relay finds the sounding and reads the report
 * in it before the call, and calibrates and predicts after it. It is called for each terminal that was heard, in each
 * frame, by one thread.
 */
@FunctionalInterface
public interface ChannelEstimator {
    /** One terminal's sounding. Its arrays hold until the call returns. */
    interface Sounding {
        /** 0 or 1. */
        int terminal();

        /** When the first sample was received, on the radio's clock. */
        long time();

        /** M×N, a row for each antenna, after any correction of DC offset and skew. */
        ZMatrixRMaj samples();

        /**
         * 1×N: what the terminal sent, at its power and in line with the strongest path, so that over a flat channel
         * the samples are h times this, plus noise. It is all zero where the sounding is blind.
         */
        ZMatrixRMaj pilot();

        /** M×M, as the relay has measured it while both terminals were silent. */
        ZMatrixRMaj noiseCovariance();

        /** Where the channel is wanted, in cycles a sample. Unless the relay has a filter, that is only at 0. */
        double[] frequencies();
    }

    /**
     * Writes the channel, or returns false to have the terminal count as not heard.
     *
     * @param h M×F, a column for each frequency; it arrives with the relay's own estimate
     */
    boolean estimate(Sounding sounding, ZMatrixRMaj h);
}
