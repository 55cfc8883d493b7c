package org.twrelay.internal.channel;

import org.twrelay.SampleBlock;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Plan;

/** Makes one terminal's channel from its sounding, frame by frame. The receive stage owns it. */
public interface SoundingEstimator {
    static SoundingEstimator of(Plan plan, int terminal) {
        if (plan.isWideband()) {
            return new WidebandChannelEstimator(plan, terminal);
        }
        return plan.frame().hasPilots()
                ? new PilotChannelEstimator(plan, terminal)
                : new BlindChannelEstimator(plan, terminal);
    }

    /** Returns the estimator's own result, which holds until the next call. */
    ChannelEstimate estimate(SampleBlock preamble, NoiseCovariance noise);

    /**
     * For the sounding that was last heard: writes the channel at each of the plan's checked frequencies, and returns
     * the share of distortion in it. Returns NaN where there is no clean pilot to tell.
     */
    default double examine(SampleBlock preamble, NoiseCovariance noise, double[][] across) {
        return Double.NaN;
    }
}
