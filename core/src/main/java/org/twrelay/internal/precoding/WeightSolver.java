package org.twrelay.internal.precoding;

/** Makes one form of weights for a design's estimate. The solver stage owns it. */
interface WeightSolver {
    /** Writes only each link's {@link Design#sinrLimit}, which takes no search. */
    void findLimits(Design design);

    /** Writes the weights for the targets and noises of the design's problem, and what they achieve. */
    void solve(Design design);
}
