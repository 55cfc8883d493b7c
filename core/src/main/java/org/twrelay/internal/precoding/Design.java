package org.twrelay.internal.precoding;

import org.twrelay.ChannelUpdate;
import org.twrelay.internal.estimation.Estimate;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Status;

/**
 * The weights made from one estimate, and what they achieve. It travels in the ring, and belongs to whichever stage has
 * it.
 */
public final class Design implements ChannelUpdate {
    public final Estimate estimate;

    /** What the user asked of each link, before any margin or correction. */
    public final double[] targets = new double[2];
    /** The closed loop's correction of each link, and whether it has found that more power does not help. */
    public final double[] correctionsDb = new double[2];

    public final boolean[] givenUp = new boolean[2];

    /** What each terminal can expect, where the estimate has evidence and the design has weights. */
    public final Expectation[] expectations = {new Expectation(), new Expectation()};

    /** The terminals' noises as the relay believes them to be. */
    final double[] terminalNoises = new double[2];

    final Solution solution;
    final Response response;
    long time;

    private final double matchedFilterGain;

    public Design(Plan plan) {
        estimate = new Estimate(plan);
        solution = new Solution(plan.antennas());
        response = new FactoredResponse(solution.matrix());
        matchedFilterGain = plan.matchedFilterGain();
    }

    /** The design behind an update that a relay has handed to its listeners. */
    public static Design of(ChannelUpdate update) {
        return (Design) update;
    }

    public Status status() {
        return solution.status();
    }

    /** The relay's transmit power with these weights. */
    public double power() {
        return solution.power();
    }

    public double lowerBound() {
        return solution.lowerBound();
    }

    /** The linear SINR that the weights give a terminal in the model, as that terminal would measure it. */
    public double designedSinr(int terminal) {
        return matchedFilterGain * solution.sinr(terminal);
    }

    /** What {@link #designedSinr} approaches as the relay's power grows without end. */
    public double sinrLimit(int terminal) {
        return matchedFilterGain * solution.sinrLimit(terminal);
    }

    public boolean fellBack() {
        return solution.fellBack();
    }

    @Override
    public long time() {
        return time;
    }

    @Override
    public Problem problem() {
        return estimate.problem;
    }

    @Override
    public Solution solution() {
        return solution;
    }

    @Override
    public double expectedSinr(int terminal) {
        return designedSinr(terminal);
    }

    @Override
    public double explainedShare(int terminal) {
        return estimate.explainedShare[terminal];
    }

    @Override
    public double noisePower(int antenna) {
        return estimate.noisePower[antenna];
    }
}
