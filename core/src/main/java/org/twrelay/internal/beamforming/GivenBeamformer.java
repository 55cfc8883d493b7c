package org.twrelay.internal.beamforming;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.WeightSource;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Status;

/** Takes weights that were designed elsewhere or earlier, and judges them on the channels as they are now. */
public final class GivenBeamformer implements BandBeamformer {
    private final BandBeamformer own;
    private final WeightSource source;
    private final PowerLimit limit;
    private WeightSource.Weights given = WeightSource.Weights.NONE;

    public GivenBeamformer(BandBeamformer own, WeightSource source, PowerLimit limit) {
        this.own = own;
        this.source = source;
        this.limit = limit;
    }

    /** Fetches the weights for the designs that follow. */
    public void moveTo(long time) {
        given = source.at(time);
    }

    @Override
    public void findLimits(ChannelState channels, Problem aim, BeamWeights weights) {
        own.findLimits(channels, aim, weights);
    }

    @Override
    public void design(ChannelState channels, Problem aim, BeamWeights weights) {
        adopt(given.taps(), channels, aim, limit, weights);
        if (!given.status().hasMatrix() || (given.status() == Status.LIMITED && weights.status.hasMatrix())) {
            weights.status = given.status();
            weights.solution.becomePartOf(weights.status);
        }
    }

    @Override
    public void adopt(
            List<ZMatrixRMaj> taps, ChannelState channels, Problem aim, PowerLimit most, BeamWeights weights) {
        own.adopt(taps, channels, aim, most, weights);
    }
}
