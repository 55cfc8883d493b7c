package org.twrelay.internal.precoding;

import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;

/** One matrix for the whole band, straight from the solver. */
record MatrixBeamformer(Solver solver, PowerLimit limit, double matchedFilterGain) implements Beamformer {
    @Override
    public void findLimits(RelayUpdate design) {
        solver.findLimits(design.problem(), design.solution);
        copyLimits(design);
    }

    @Override
    public void solve(RelayUpdate design) {
        Solution solution = design.solution;
        design.status = solver.solve(design.problem(), limit, solution);
        design.power = solution.power();
        design.lowerBound = solution.lowerBound();
        design.fellBack = solution.fellBack();
        design.sinrs[0] = matchedFilterGain * solution.sinr(0);
        design.sinrs[1] = matchedFilterGain * solution.sinr(1);
        copyLimits(design);
    }

    private void copyLimits(RelayUpdate design) {
        design.sinrLimits[0] = matchedFilterGain * design.solution.sinrLimit(0);
        design.sinrLimits[1] = matchedFilterGain * design.solution.sinrLimit(1);
    }
}
