package org.twrelay;

import org.twrelay.solver.Problem;

/** Channels from the caller, in place of the relay's own estimates. Only the receive stage calls it. */
public interface ChannelSource {
    /** The time from which the next channels hold, or {@link Long#MAX_VALUE} while there are none. */
    long nextTime();

    /**
     * Writes those channels and the noises, and moves on. The problem arrives with the relay's targets and powers, and
     * with the terminals' noises where its options give them.
     */
    void advance(Problem problem);
}
