package org.twrelay.internal.beamforming;

import org.twrelay.RelayOptions;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solver;

/** Channels in, weights out. The solver stage owns it. */
public interface BandBeamformer {
    static BandBeamformer of(Plan plan) {
        Solver solver = plan.options()
                .find(RelayOptions.BEAMFORMER)
                .map(user -> Solver.asking(user::design, plan.antennas(), new org.twrelay.solver.Score()))
                .orElseGet(() -> new Solver(
                                plan.get(RelayOptions.METHOD), plan.antennas(), plan.get(RelayOptions.SOLVER_STEPS))
                        .withFallback());
        if (plan.isClosedLoop()) {
            solver.withPriority();
        }
        return plan.isWideband()
                ? new FilterBeamformer(plan, solver)
                : new MatrixBeamformer(solver, plan.limit(), plan.matchedFilterGain());
    }

    /** Writes only each link's {@link BeamWeights#sinrLimit}, which takes no search. */
    void findLimits(ChannelState channels, Problem aim, BeamWeights weights);

    /** Writes the weights for these channels and the aim's targets and noises, and what they achieve. */
    void design(ChannelState channels, Problem aim, BeamWeights weights);
}
