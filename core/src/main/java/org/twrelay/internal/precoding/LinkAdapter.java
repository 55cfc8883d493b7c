package org.twrelay.internal.precoding;

import org.twrelay.RelayOptions;
import org.twrelay.internal.SinrTally;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.estimation.OuterLoop;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solver;
import org.twrelay.solver.Status;

/**
 * Channels in, weights out, aimed higher or lower than the model asks by what the relay knows of its errors. The solver
 * stage owns it.
 */
public final class LinkAdapter {
    /**
     * A correction raises a target only up to this share of what the link allows, beyond which it would cost dearly.
     */
    private static final double NEAREST_TO_LIMIT = 0.7;
    /** A prediction's margin covers this many standard deviations of its error, less the 1 dB that is no outage. */
    private static final double DEVIATIONS = 2;

    private static final double AMPLITUDE_AT_OUTAGE = Decibels.toAmplitude(-SinrTally.OUTAGE_DB);
    private static final double LEAST_AMPLITUDE = 0.7;

    private final Beamformer weights;
    private final double matchedFilterGain;
    private final double margin;
    private final OuterLoop[] loops;
    private final LinkBudget budget;
    private final SinrForecaster judge;
    private final double[] targets = new double[2];
    private final double[] noises = new double[2];
    private boolean hasPredicted;

    public LinkAdapter(Plan plan) {
        Solver solver = new Solver(plan.get(RelayOptions.METHOD), plan.antennas(), plan.get(RelayOptions.SOLVER_STEPS))
                .withFallback();
        matchedFilterGain = plan.matchedFilterGain();
        weights = plan.isWideband()
                ? new FilterBeamformer(plan, solver)
                : new MatrixBeamformer(solver, plan.limit(), matchedFilterGain);
        margin = plan.ratio(RelayOptions.MARGIN_DB);
        loops = plan.options().find(RelayOptions.OUTAGE).stream()
                .flatMap(outage ->
                        plan.get(RelayOptions.TARGETS_DB).stream().map(targetDb -> new OuterLoop(targetDb, outage)))
                .toArray(OuterLoop[]::new);
        budget = new LinkBudget(plan);
        judge = new SinrForecaster(plan);
    }

    /**
     * Makes the weights for the design's estimate, which hold from this time on. Leaves its problem as the solver saw
     * it.
     */
    public void design(RelayUpdate design, long time) {
        ChannelState estimate = design.estimate;
        Problem problem = estimate.problem;
        design.time = time;
        design.acrossBand.known = false;
        // Two standard deviations of a sounding's error, which shows on both links.
        double amplitude = 1 - Math.sqrt(estimate.soundingError[0] + estimate.soundingError[1]);
        for (int i = 0; i < 2; i++) {
            design.targets[i] = problem.target(i);
            design.terminalNoises[i] = problem.terminalNoise(i);
            targets[i] = margin / matchedFilterGain * problem.target(i);
            noises[i] = problem.terminalNoise(i) / (amplitude * amplitude);
        }
        // The solver counts over the whole band, and the matched filter leaves out noise but no echo.
        problem.setEchoResiduals(
                matchedFilterGain * problem.echoResidual(0), matchedFilterGain * problem.echoResidual(1));
        if (loops.length > 0) {
            correct(design);
        }
        solve(design);
        if (design.status().hasMatrix() && allowForPrediction(design)) {
            solve(design);
        }
        if (design.status().hasMatrix() && estimate.evidence.frames > 0) {
            judge.judge(design, 0);
            judge.judge(design, 1);
        }
        for (int i = 0; i < loops.length; i++) {
            loops[i].designed(
                    estimate.frame,
                    design.status() == Status.LIMITED || !design.status().hasMatrix());
        }
    }

    private void solve(RelayUpdate design) {
        design.problem().setTargets(targets[0], targets[1]).setTerminalNoises(noises[0], noises[1]);
        weights.solve(design);
    }

    /**
     * A link may be short of power at the terminal, which only more assumed noise mends, or of its share of the uplink,
     * which only a higher target does. The loop cannot tell which, so each gets half of its correction.
     */
    private void correct(RelayUpdate design) {
        weights.findLimits(design);
        if (!hasPredicted && design.estimate.downlinkError[0] > 0 && design.estimate.downlinkError[1] > 0) {
            hasPredicted = true;
            loops[0].restart();
            loops[1].restart();
        }
        for (int i = 0; i < 2; i++) {
            if (!Double.isNaN(design.estimate.reportedSinrDb[i])) {
                loops[i].reported(design.estimate.reportedFrame[i], design.estimate.reportedSinrDb[i]);
            }
            design.correctionsDb[i] = loops[i].correctionDb();
            design.givenUp[i] = loops[i].hasGivenUp();
            double correction = Decibels.toPower(loops[i].correctionDb());
            double room = Math.max(1, NEAREST_TO_LIMIT * design.sinrLimit(i) / (matchedFilterGain * targets[i]));
            double onTarget = Math.min(Math.sqrt(correction), room);
            targets[i] *= onTarget;
            noises[i] *= correction / onTarget;
        }
    }

    /**
     * The same error in the channels costs more in a frame whose beams are narrow. Returns whether a link needs more.
     */
    private boolean allowForPrediction(RelayUpdate design) {
        ChannelState estimate = design.estimate;
        boolean raised = false;
        for (int i = 0; i < 2; i++) {
            if (estimate.uplinkError[1 - i] + estimate.downlinkError[i] > 0) {
                double scatter = budget.load(design, i).scatter(estimate.uplinkError[1 - i], estimate.downlinkError[i]);
                double amplitude = (1 - DEVIATIONS * Math.sqrt(scatter / 2)) / AMPLITUDE_AT_OUTAGE;
                if (amplitude < 1) {
                    noises[i] /= Math.pow(Math.max(LEAST_AMPLITUDE, amplitude), 2);
                    raised = true;
                }
            }
        }
        return raised;
    }
}
