package org.twrelay.internal.precoding;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.ChannelUpdate;
import org.twrelay.RelayOptions;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Status;

/**
 * The weights made from one estimate, and what they achieve. It travels in the ring, and belongs to whichever stage has
 * it.
 */
public final class RelayUpdate implements ChannelUpdate {
    public final ChannelState estimate;

    /** What the user asked of each link, before any margin or correction. */
    public final double[] targets = new double[2];
    /** The closed loop's correction of each link, and whether it has found that more power does not help. */
    public final double[] correctionsDb = new double[2];

    public final boolean[] givenUp = new boolean[2];

    /** What each terminal can expect, where the estimate has evidence and the design has weights. */
    public final SinrForecast[] expectations = {new SinrForecast(), new SinrForecast()};

    public final SinrSpectrum acrossBand;

    /** The terminals' noises as the relay believes them to be. */
    final double[] terminalNoises = new double[2];

    /** The one matrix or, with a filter, the one that was solved for at the middle point of the band. */
    final Solution solution;

    /** A filter's taps, in the order of {@link Taps}; none for one matrix. */
    final float[] taps;

    final int tapCount;

    /** What the weights do at each point of the band. */
    final Response[] responses;

    final double[] sinrs = new double[2];
    final double[] sinrLimits = new double[2];
    Status status = Status.INVALID;
    double power;
    double lowerBound;
    boolean fellBack;
    long time;

    public RelayUpdate(Plan plan) {
        int antennas = plan.antennas();
        estimate = new ChannelState(plan);
        acrossBand = new SinrSpectrum(plan.isWideband() ? plan.band().frequencies() : plan.checkedFrequencies());
        solution = new Solution(antennas);
        tapCount = plan.get(RelayOptions.TAPS);
        taps = new float[plan.isWideband() ? 2 * antennas * antennas * tapCount : 0];
        responses = new Response[plan.band().points()];
        Arrays.setAll(
                responses,
                k -> plan.isWideband() ? new DenseResponse(antennas) : new FactoredResponse(solution.matrix()));
    }

    /** The design behind an update that a relay has handed to its listeners. */
    public static RelayUpdate of(ChannelUpdate update) {
        return (RelayUpdate) update;
    }

    public Status status() {
        return status;
    }

    /** The relay's transmit power with these weights. */
    public double power() {
        return power;
    }

    /** NaN for a filter, which has no proof. */
    public double lowerBound() {
        return lowerBound;
    }

    /** The linear SINR that the weights give a terminal in the model, as that terminal would measure it. */
    public double designedSinr(int terminal) {
        return sinrs[terminal];
    }

    /** What {@link #designedSinr} approaches as the relay's power grows without end. */
    public double sinrLimit(int terminal) {
        return sinrLimits[terminal];
    }

    public boolean fellBack() {
        return fellBack;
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
    public List<ZMatrixRMaj> taps() {
        if (tapCount == 1) {
            return ChannelUpdate.super.taps();
        }
        return WeightsCopy.matrices(problem().antennas(), status.hasMatrix() ? tapCount : 0, j -> taps[j]);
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
