package org.twrelay.internal.precoding;

import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.internal.beamforming.BeamWeights;
import org.twrelay.internal.frontend.Alignment;
import org.twrelay.internal.plan.Plan;

/**
 * Applies weights to an uplink slot, block by block, and lays the beacon over the start of the answer. What
 * it returns is in the radio's format, has the times of the samples that it answers, and lasts until the next call. The
 * transmit stage owns it.
 */
public interface Precoder {
    /** The precoder for a plan, for blocks of up to this length. */
    static Precoder of(Plan plan, int blockSamples) {
        if (plan.isWideband()) {
            return new FilterPrecoder(plan, blockSamples);
        }
        return plan.isCorrected() ? new DeskewingPrecoder(plan, blockSamples) : new MatrixPrecoder(plan, blockSamples);
    }

    /**
     * The most samples that it holds back: the first answer of a slot may be this much shorter than its block, and the
     * last as much longer.
     */
    int lookAheadSamples();

    /** Takes weights for the blocks that follow. They must have a matrix. */
    void load(BeamWeights beams, Alignment alignment);

    /** The answer to the next block of a slot. */
    MeteredBlock precode(SampleBlock received, boolean opensSlot, boolean closesSlot);

    /**
     * The beacon and any {@linkplain Frame#echoEnd echo} as a whole burst, for the first block of a slot that is not
     * relayed.
     */
    MeteredBlock beaconAlone(SampleBlock received);
}
