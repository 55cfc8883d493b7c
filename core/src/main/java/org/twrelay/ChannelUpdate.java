package org.twrelay;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;

/** One change of A, with what it was made from. Valid only during the call that hands it over. */
public interface ChannelUpdate {
    /** The time of the first received sample that the new matrix applies to. */
    long time();

    /** The channels as the solver saw them. With a filter, they are those in the middle of the band. */
    Problem problem();

    /**
     * The solver's answer to that problem. With a filter, it is one of those that the {@link #taps} were fitted to, and
     * has the filter's status.
     */
    Solution solution();

    /** The relay's transmit power with the new weights, in the model. */
    default double power() {
        return solution().power();
    }

    /**
     * Allocates the weights, or none where there are none. They are centred: with 2r + 1 of them, output sample n is
     * the sum over l of tap l times input sample n + r - l.
     */
    default List<ZMatrixRMaj> taps() {
        return solution().status().hasMatrix() ? List.of(solution().matrix().toDense()) : List.of();
    }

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
