package org.twrelay;

import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;

/** One change of A, with what it was made from. Valid only during the call that hands it over. */
public interface ChannelUpdate {
    /** The time of the first received sample that the new matrix applies to. */
    long time();

    /** The channels as the solver saw them. */
    Problem problem();

    Solution solution();

    /**
     * The linear SINR that terminal 0 or 1 would measure if the model were exact: the solution's, with its matched
     * filter's gain. This is the designed figure of {@link LinkStatus}.
     */
    double expectedSinr(int terminal);

    /** The share of a terminal's sounding that one channel vector explains, or NaN for a caller's channels. */
    double explainedShare(int terminal);

    /** An antenna's noise power in the quiet window, or NaN for a caller's channels. */
    double noisePower(int antenna);
}
