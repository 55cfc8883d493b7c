package org.twrelay.internal.precoding;

import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.beamforming.BeamWeights;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frontend.Alignment;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.plan.Plan;

/** One centred filter over the slot, with silence before and after it, in one pass of the kernel. */
final class FilterPrecoder implements Precoder {
    private final Kernel kernel;
    private final Taps taps;
    private final int reach;
    private final int segmentSamples;
    private final SampleBlock history;
    private final MeteredBlock out;
    private final Beacon beacon;
    private final double[] dc;
    private int held;
    private long time;

    FilterPrecoder(Plan plan, int blockSamples) {
        kernel = plan.kernel();
        taps = new Taps(plan.antennas());
        reach = plan.get(RelayOptions.TAPS) / 2;
        segmentSamples = Taps.segmentSamples(2 * reach + 1);
        history = new SampleBlock(
                plan.antennas(), blockSamples + 3 * reach, plan.radio().format());
        out = new MeteredBlock(plan, blockSamples + reach, plan.radio().format(), plan.isOnAir());
        beacon = new Beacon(plan);
        dc = new double[2 * plan.antennas()];
    }

    @Override
    public int lookAheadSamples() {
        return reach;
    }

    @Override
    public void load(BeamWeights beams, Alignment alignment) {
        ComplexVectors.copy(alignment.dc(), dc);
        taps.load(beams.taps(), 2 * reach + 1);
        taps.setDc(dc);
        kernel.prepare(taps);
    }

    @Override
    public MeteredBlock precode(SampleBlock received, boolean opensSlot, boolean closesSlot) {
        if (opensSlot) {
            held = 0;
            time = received.time();
            pad();
        }
        // Only the first segment has to be joined to what came before. The rest is read where it lies.
        int joined = closesSlot ? received.length() : Math.min(received.length(), segmentSamples + 2 * reach - held);
        history.copyFrom(received, 0, held, joined);
        held += joined;
        if (closesSlot) {
            pad();
        }
        int length = Math.max(0, held - 2 * reach);
        int more = received.length() - joined;
        out.convolve(taps, time, history, length, received, joined - 2 * reach, more);
        time += length + more;
        held -= length;
        history.copyFrom(more > 0 ? received : history, more > 0 ? received.length() - held : length, 0, held);
        return opensSlot ? beacon.over(out) : out;
    }

    @Override
    public MeteredBlock beaconAlone(SampleBlock received) {
        return out.copy(beacon.alone(received), received.time());
    }

    /** Silence is what each receiver's offset makes of it. */
    private void pad() {
        for (int m = 0; m < history.antennas(); m++) {
            for (int n = held; n < held + reach; n++) {
                history.set(m, n, (float) dc[2 * m], (float) dc[2 * m + 1]);
            }
        }
        held += reach;
    }
}
