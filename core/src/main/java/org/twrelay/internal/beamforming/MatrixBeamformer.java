package org.twrelay.internal.beamforming;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.RelayOptions;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Judge;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;
import org.twrelay.solver.Status;

/** One matrix for the whole band, straight from the solver. */
final class MatrixBeamformer implements BandBeamformer {
    private final Solver solver;
    private final Judge judge;
    private final PowerLimit limit;
    private final double matchedFilterGain;

    /** With a user's estimator, a replay has only the stored A to go by, whose factors would round differently. */
    private final boolean multipliesOut;

    MatrixBeamformer(Plan plan, Solver solver) {
        this.solver = solver;
        judge = new Judge(plan.antennas());
        limit = plan.limit();
        matchedFilterGain = plan.matchedFilterGain();
        multipliesOut = plan.options().isSet(RelayOptions.ESTIMATOR);
    }

    @Override
    public void findLimits(ChannelState channels, Problem aim, BeamWeights weights) {
        solver.findLimits(aim, weights.solution);
        copyLimits(weights);
    }

    @Override
    public void design(ChannelState channels, Problem aim, BeamWeights weights) {
        if (solver.solve(aim, limit, weights.solution).hasMatrix() && multipliesOut) {
            weights.solution.matrix().makeDense();
        }
        copySolution(weights);
    }

    @Override
    public void adopt(
            List<ZMatrixRMaj> taps, ChannelState channels, Problem aim, PowerLimit most, BeamWeights weights) {
        if (taps.size() == 1) {
            judge.judge(aim, taps.get(0), most, weights.solution);
        } else {
            solver.findLimits(aim, weights.solution);
            weights.solution.becomePartOf(Status.FAILED);
        }
        copySolution(weights);
    }

    private void copySolution(BeamWeights weights) {
        Solution solution = weights.solution;
        weights.status = solution.status();
        weights.power = solution.power();
        weights.lowerBound = solution.lowerBound();
        weights.fellBack = solution.fellBack();
        weights.sinrs[0] = matchedFilterGain * solution.sinr(0);
        weights.sinrs[1] = matchedFilterGain * solution.sinr(1);
        copyLimits(weights);
    }

    private void copyLimits(BeamWeights weights) {
        weights.sinrLimits[0] = matchedFilterGain * weights.solution.sinrLimit(0);
        weights.sinrLimits[1] = matchedFilterGain * weights.solution.sinrLimit(1);
    }
}
