package org.twrelay.internal.beamforming;

import org.twrelay.internal.channel.ChannelState;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;

/** One matrix for the whole band, straight from the solver. */
record MatrixBeamformer(Solver solver, PowerLimit limit, double matchedFilterGain) implements BandBeamformer {
    @Override
    public void findLimits(ChannelState channels, Problem aim, BeamWeights weights) {
        solver.findLimits(aim, weights.solution);
        copyLimits(weights);
    }

    @Override
    public void design(ChannelState channels, Problem aim, BeamWeights weights) {
        Solution solution = weights.solution;
        weights.status = solver.solve(aim, limit, solution);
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
