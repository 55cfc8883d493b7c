package org.twrelay.internal.precoding;

/** Makes one form of weights for a design's estimate. The solver stage owns it. */
interface Beamformer {
    /** Writes only each link's {@link RelayUpdate#sinrLimit}, which takes no search. */
    void findLimits(RelayUpdate design);

    /** Writes the weights for the targets and noises of the design's problem, and what they achieve. */
    void solve(RelayUpdate design);
}
