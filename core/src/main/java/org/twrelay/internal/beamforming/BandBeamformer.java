package org.twrelay.internal.beamforming;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.RelayOptions;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Score;
import org.twrelay.solver.Solver;

/** Channels in, weights out. The solver stage owns it. */
public interface BandBeamformer {
    static BandBeamformer of(Plan plan) {
        return of(plan, new Score());
    }

    /** The score counts the answers of a user's beamformer, if the plan has one. */
    static BandBeamformer of(Plan plan, Score score) {
        Solver solver = solverOf(plan, score).withFallback();
        if (plan.isClosedLoop()) {
            solver.withPriority();
        }
        return plan.isWideband() ? new FilterBeamformer(plan, solver) : new MatrixBeamformer(plan, solver);
    }

    /** The user's beamformer, or else the plan's method. */
    static Solver solverOf(Plan plan, Score score) {
        return plan.options()
                .find(RelayOptions.BEAMFORMER)
                .map(user -> Solver.asking(user::design, plan.antennas(), score))
                .orElseGet(() -> new Solver(
                        plan.get(RelayOptions.METHOD), plan.antennas(), plan.get(RelayOptions.SOLVER_STEPS)));
    }

    /** Writes only each link's {@link BeamWeights#sinrLimit}, which takes no search. */
    void findLimits(ChannelState channels, Problem aim, BeamWeights weights);

    /** Writes the weights for these channels and the aim's targets and noises, and what they achieve. */
    void design(ChannelState channels, Problem aim, BeamWeights weights);

    /**
     * The same with these taps in place of a design, scaled down if they are over a limit. Another number of them than
     * the plan's is no matrix.
     */
    void adopt(List<ZMatrixRMaj> taps, ChannelState channels, Problem aim, PowerLimit limit, BeamWeights weights);
}
