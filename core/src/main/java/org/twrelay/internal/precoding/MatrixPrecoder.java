package org.twrelay.internal.precoding;

import org.twrelay.SampleBlock;
import org.twrelay.internal.beamforming.BeamWeights;
import org.twrelay.internal.frontend.Alignment;
import org.twrelay.internal.kernel.Weights;
import org.twrelay.internal.plan.Plan;

/** One matrix for the whole band, in one pass of the kernel. */
final class MatrixPrecoder implements Precoder {
    private final Weights weights;
    private final MeteredBlock out;
    private final Beacon beacon;

    MatrixPrecoder(Plan plan, int blockSamples) {
        weights = new Weights(plan.antennas());
        out = new MeteredBlock(plan, blockSamples, plan.radio().format(), plan.isOnAir());
        beacon = new Beacon(plan);
    }

    @Override
    public int lookAheadSamples() {
        return 0;
    }

    @Override
    public void load(BeamWeights beams, Alignment alignment) {
        weights.load(beams.solution().matrix());
    }

    @Override
    public MeteredBlock precode(SampleBlock received, boolean opensSlot, boolean closesSlot) {
        out.apply(weights, received);
        return opensSlot ? beacon.over(out) : out;
    }

    @Override
    public MeteredBlock beaconAlone(SampleBlock received) {
        return out.copy(beacon.alone(received), received.time());
    }
}
