package org.twrelay.internal.pipeline;

import com.lmax.disruptor.EventPoller;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayOptions;
import org.twrelay.internal.beamforming.AdaptiveBeamformer;
import org.twrelay.internal.beamforming.BackgroundDesigner;
import org.twrelay.internal.beamforming.BandBeamformer;
import org.twrelay.internal.beamforming.GivenBeamformer;
import org.twrelay.internal.diagnostics.SinrForecaster;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Score;
import org.twrelay.solver.Status;

/** Makes new weights for each event that carries new channels. One thread owns it. */
final class SolverStage extends FollowingStage {
    /** By the solve. */
    final Workload solving = new Workload();

    final Score score = new Score();
    final @Nullable BackgroundDesigner background;

    private final @Nullable GivenBeamformer given;
    private final AdaptiveBeamformer beamformer;
    private final SinrForecaster forecaster;
    private final int periodSamples;

    private final Counters counters;

    SolverStage(Pipeline.Wiring wiring, EventPoller<BlockEvent> poller) {
        super(poller);
        Plan plan = wiring.plan();
        BandBeamformer own = BandBeamformer.of(plan, score);
        background = plan.designsInBackground() ? new BackgroundDesigner(plan, BandBeamformer.of(plan, score)) : null;
        given = background != null
                ? new GivenBeamformer(own, background, plan.limit())
                : plan.options()
                        .find(RelayOptions.WEIGHTS)
                        .map(source -> new GivenBeamformer(own, source, PowerLimit.NONE))
                        .orElse(null);
        beamformer = new AdaptiveBeamformer(plan, given == null ? own : given);
        forecaster = new SinrForecaster(plan);
        periodSamples = Math.max(1, plan.frame().periodSamples());
        counters = wiring.counters();
    }

    @Override
    public String roleName() {
        return "solver";
    }

    @Override
    void take(BlockEvent event) {
        if (event.updated) {
            long startNs = System.nanoTime();
            RelayUpdate update = event.update;
            update.time = event.block.time();
            long frame = Math.floorDiv(update.time, periodSamples);
            if (given != null) {
                given.moveTo(update.time);
            }
            beamformer.design(frame, update.channels, update.feedback, update.targets, update.weights);
            if (background != null) {
                background.offer(update.time, update.channels, update.problem());
            }
            forecaster.forecast(update.channels, update.impairments, update.problem(), update.weights, update.forecast);
            solving.add(System.nanoTime() - startNs, 1);
            Status status = update.weights.status();
            counters.increment(Counter.SOLVES);
            count(Counter.SOLVES_LIMITED, status == Status.LIMITED);
            count(Counter.SOLVES_FALLBACK, update.weights.fellBack());
            count(Counter.SOLVES_WITHOUT_MATRIX, !status.hasMatrix());
        }
    }

    private void count(Counter counter, boolean happened) {
        if (happened) {
            counters.increment(counter);
        }
    }
}
