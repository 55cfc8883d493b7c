package org.twrelay.internal.precoding;

import java.util.Arrays;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;
import org.twrelay.solver.Status;

/**
 * A filter: the solver's matrix at each point of the band, turned to be smooth, fitted with taps, and scaled by what
 * the fit really achieves. Where that scale is far from 1, the aims are corrected and it is done again, since scaling
 * alone cannot favour one link, nor help one that the uplink limits.
 */
final class FilterBeamformer implements Beamformer {
    /** A frequency is aimed at no more than this share of what it allows, beyond which it would cost dearly. */
    private static final double NEAREST_TO_LIMIT = 0.7;

    /**
     * A notch gets at most this many times the usual power. Filling it would take a peak that the taps cannot follow.
     */
    private static final double DEAREST_POINT = 4;

    private static final int MOST_PASSES = 2;

    /** 0.3 dB: a pass whose links both come this close to their goals is the last. */
    private static final double CLOSE = 1.07;

    /** An aim is corrected by at most this factor a pass. */
    private static final double LARGEST_CORRECTION = 2;

    /** A solver with a fixed shape reaches less than the limits, so where it fails the aims are halved, this often. */
    private static final int MOST_HALVINGS = 12;

    private final Solver solver;
    private final PowerLimit limit;
    private final Band band;
    private final double matchedFilterGain;
    private final Problem point;
    private final Solution solution;
    private final PhaseAligner turner;
    private final FilterFit fit;
    private final FilterBudget budget;
    private final double[][] ceilings;
    private final double[] powers;
    private final double[] aims = new double[2];

    FilterBeamformer(Plan plan, Solver solver) {
        this.solver = solver;
        limit = plan.limit();
        band = plan.band();
        matchedFilterGain = plan.matchedFilterGain();
        point = new Problem(plan.antennas());
        solution = new Solution(plan.antennas());
        turner = new PhaseAligner(plan.antennas());
        fit = new FilterFit(plan);
        budget = new FilterBudget(plan);
        ceilings = new double[2][band.points()];
        powers = new double[band.points()];
    }

    @Override
    public void findLimits(RelayUpdate design) {
        point.copyFrom(design.problem());
        design.status = Status.INFEASIBLE;
        for (int k = 0; k < band.points(); k++) {
            design.status = solver.findLimits(at(design.estimate, k), solution) ? design.status : Status.INVALID;
            ceilings[0][k] = solution.sinrLimit(0);
            ceilings[1][k] = solution.sinrLimit(1);
        }
        for (int i = 0; i < 2; i++) {
            double error = 0;
            for (int k = 0; k < band.points(); k++) {
                error += band.weight(k) / (1 + matchedFilterGain * ceilings[i][k]);
            }
            design.sinrLimits[i] = 1 / error - 1;
        }
    }

    @Override
    public void solve(RelayUpdate design) {
        findLimits(design);
        design.power = 0;
        design.lowerBound = Double.NaN;
        design.fellBack = false;
        Arrays.fill(design.sinrs, 0);
        if (design.status == Status.INVALID) {
            return;
        }
        double first = matchedFilterGain * design.problem().target(0);
        double second = matchedFilterGain * design.problem().target(1);
        aims[0] = design.problem().target(0);
        aims[1] = design.problem().target(1);
        for (int pass = 1; ; pass++) {
            solvePoints(design);
            fit.fit(design.responses, design.taps);
            budget.load(design);
            if (!(budget.power > 0 && budget.power < Double.POSITIVE_INFINITY)) {
                design.status = Status.FAILED;
                return;
            }
            double needed = Math.max(budget.factorFor(0, first), budget.factorFor(1, second));
            double allowed = budget.factorWithin(limit);
            boolean fits = needed <= allowed && needed < Double.POSITIVE_INFINITY;
            double lowered = fits || limit.mute()
                    ? 1
                    : Math.min(1, Math.sqrt(budget.sinr(0, allowed) / first * budget.sinr(1, allowed) / second));
            if (pass == MOST_PASSES || !correctAims(lowered * first, lowered * second)) {
                if (fits || !limit.mute()) {
                    finish(design, fits ? Status.FEASIBLE : Status.LIMITED, Math.min(needed, allowed));
                }
                return;
            }
        }
    }

    private Problem at(ChannelState estimate, int k) {
        return point.setChannels(estimate.uplink(0, k), estimate.uplink(1, k))
                .setDownlink(estimate.downlink(0, k), estimate.downlink(1, k));
    }

    private void solvePoints(RelayUpdate design) {
        double meanLogarithm = 0;
        for (int k = 0; k < band.points(); k++) {
            Solution found = k == band.points() / 2 ? design.solution : solution;
            at(design.estimate, k)
                    .setTargets(
                            Math.min(aims[0], NEAREST_TO_LIMIT * ceilings[0][k]),
                            Math.min(aims[1], NEAREST_TO_LIMIT * ceilings[1][k]));
            for (int halvings = 0; !solver.solve(point, found).hasMatrix() && halvings < MOST_HALVINGS; halvings++) {
                point.setTargets(point.target(0) / 2, point.target(1) / 2);
            }
            design.fellBack |= found.fellBack();
            DenseResponse response = (DenseResponse) design.responses[k];
            response.load(found.matrix());
            turner.turn(response, point);
            powers[k] = found.power();
            meanLogarithm += powers[k] > 0 ? band.weight(k) * Math.log(powers[k]) : 0;
        }
        double most = DEAREST_POINT * Math.exp(meanLogarithm);
        for (int k = 0; k < powers.length; k++) {
            if (powers[k] > most) {
                ((DenseResponse) design.responses[k]).scale(Math.sqrt(most / powers[k]), 0);
            }
        }
    }

    /** Returns whether either link was far enough from its goal for another pass. */
    private boolean correctAims(double firstGoal, double secondGoal) {
        boolean far = false;
        for (int i = 0; i < 2; i++) {
            double shortfall = (i == 0 ? firstGoal : secondGoal) / budget.sinr(i, 1);
            aims[i] *= Math.min(LARGEST_CORRECTION, shortfall);
            far |= shortfall > CLOSE || shortfall < 1 / CLOSE;
        }
        return far;
    }

    private void finish(RelayUpdate design, Status status, double factor) {
        double amplitude = Math.sqrt(factor);
        for (int j = 0; j < design.taps.length; j++) {
            design.taps[j] *= (float) amplitude;
        }
        for (Response response : design.responses) {
            ((DenseResponse) response).scale(amplitude, 0);
        }
        design.status = status;
        design.power = factor * budget.power;
        design.sinrs[0] = budget.sinr(0, factor);
        design.sinrs[1] = budget.sinr(1, factor);
        budget.describe(factor, design.acrossBand);
    }
}
