package org.twrelay.internal.precoding;

import org.twrelay.SampleBlock;
import org.twrelay.internal.beamforming.BeamWeights;
import org.twrelay.internal.frontend.Alignment;
import org.twrelay.internal.kernel.DeskewedMatrix;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Plan;

/**
 * One matrix between two filters, which take out each antenna's DC offset and skew on the way in, and its skew on the
 * way out. Where no skew matters, the matrix does it all alone.
 */
final class DeskewingPrecoder implements Precoder {
    private final boolean deskews;
    private final DeskewedMatrix matrix;
    private final MeteredBlock out;
    private final Beacon beacon;
    private boolean isDirect;

    DeskewingPrecoder(Plan plan, int blockSamples) {
        deskews = plan.deskews();
        matrix = new DeskewedMatrix(plan.kernel(), plan.antennas(), plan.skewInterpolator(), blockSamples);
        out = new MeteredBlock(
                plan, blockSamples + 2 * SkewFilter.REACH, plan.radio().format(), plan.isOnAir());
        beacon = new Beacon(plan);
    }

    @Override
    public int lookAheadSamples() {
        return 2 * SkewFilter.REACH;
    }

    @Override
    public void load(BeamWeights beams, Alignment alignment) {
        matrix.inward.setDc(alignment.dc());
        matrix.inward.setAdvances(alignment.receiveSkews());
        matrix.weights.load(beams.solution().matrix());
        if (deskews) {
            matrix.outward.setAdvances(alignment.transmitSkews());
        }
        isDirect =
                matrix.inward.shiftsNothing() && matrix.outward.shiftsNothing() && matrix.weights.setDc(alignment.dc());
    }

    @Override
    public MeteredBlock precode(SampleBlock received, boolean opensSlot, boolean closesSlot) {
        if (isDirect) {
            out.apply(matrix.weights, received);
            return opensSlot ? beacon.over(out) : out;
        }
        return out.apply(matrix, received, beacon.samples(), opensSlot, closesSlot);
    }

    @Override
    public MeteredBlock beaconAlone(SampleBlock received) {
        return out.shift(matrix.outward, beacon.alone(received));
    }
}
