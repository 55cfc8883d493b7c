package org.twrelay;

import org.twrelay.internal.Require;

/** What a {@link Radio} is. Every antenna both receives and transmits, at one rate and in one format. */
public record RadioInfo(int antennas, double sampleRateHz, SampleFormat format, Timing timing) {
    /** How a radio's clock relates to the host's. */
    public enum Timing {
        /** The clock runs by itself, and what the host misses is lost. */
        LIVE,
        /** Samples wait for the host, and what is sent has no bearing on what is received. */
        RECORDED,
        /** The clock moves as samples are read, so each block is answered before the relay reads on. */
        SIMULATED
    }

    public RadioInfo {
        Require.antennas(antennas);
    }
}
