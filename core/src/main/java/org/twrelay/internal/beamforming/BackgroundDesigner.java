package org.twrelay.internal.beamforming;

import java.util.LongSummaryStatistics;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.twrelay.WeightSource;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.internal.kernel.Weights;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;

/**
 * Designs on a thread of its own, for an algorithm that a live radio cannot wait for. The solver stage hands over its
 * channels whenever that thread is idle, and takes the newest weights that there are. One volatile flag says which of
 * the two owns the question, so the stage neither locks nor allocates.
 */
public final class BackgroundDesigner implements WeightSource {
    /** A tenth of a short frame. Waking the thread instead would cost the stage a system call. */
    private static final long POLL_NS = 100_000;

    private record Answer(long time, Weights weights) {}

    private final BandBeamformer beamformer;
    private final BeamWeights designed;
    private final int periodSamples;
    private final LongSummaryStatistics ageFrames = new LongSummaryStatistics();

    private final ChannelState channels;
    private final Problem aim;
    private long askedTime;
    private volatile boolean asked;

    private volatile @Nullable Answer newest;
    private volatile boolean stopped;

    public BackgroundDesigner(Plan plan, BandBeamformer beamformer) {
        this.beamformer = beamformer;
        designed = new BeamWeights(plan);
        periodSamples = plan.frame().periodSamples();
        channels = new ChannelState(plan);
        aim = new Problem(plan.antennas());
    }

    /** Not from a stage, whose core and priority the new thread would inherit. */
    public void start(Consumer<Throwable> onFailure) {
        Thread thread = new Thread(this::work, "twrelay-beamformer");
        thread.setUncaughtExceptionHandler((failed, cause) -> onFailure.accept(cause));
        thread.setDaemon(true);
        thread.start();
    }

    /** Does not wait for a design that is under way. */
    public void stop() {
        stopped = true;
    }

    /** Has these channels designed for, unless earlier ones still are. */
    public void offer(long time, ChannelState current, Problem currentAim) {
        if (!asked) {
            channels.copyFrom(current);
            aim.copyFrom(currentAim);
            askedTime = time;
            asked = true;
        }
    }

    @Override
    public Weights at(long time) {
        Answer answer = newest;
        if (answer == null) {
            return Weights.NONE;
        }
        if (answer.weights.status().hasMatrix()) {
            ageFrames.accept((time - answer.time) / periodSamples);
        }
        return answer.weights;
    }

    /** For each update that had weights, how long before it their channels were sounded. */
    public LongSummaryStatistics ageFrames() {
        return ageFrames;
    }

    private void work() {
        while (!stopped) {
            if (asked) {
                beamformer.design(channels, aim, designed);
                newest = new Answer(
                        askedTime,
                        new Weights(designed.status, WeightsCopy.of(designed).taps()));
                asked = false;
            } else {
                LockSupport.parkNanos(POLL_NS);
            }
        }
    }
}
