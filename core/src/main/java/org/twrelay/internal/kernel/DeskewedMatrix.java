package org.twrelay.internal.kernel;

import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.FractionalDelay;

/** A matrix between two skew filters: in one pass where the kernel has that, or else in three. One stage owns it. */
public final class DeskewedMatrix {
    /** What phases.h's stretch of one antenna takes up. */
    public static final int WORK_SAMPLES = 1152;

    public final SkewFilter inward;
    public final Weights weights;
    public final SkewFilter outward;

    private final Kernel kernel;
    private final SampleBlock aligned;
    private final SampleBlock products;
    private final Meter unread = new Meter(false);

    /** For blocks of up to this length. An answer may be longer by the reach of both filters. */
    public DeskewedMatrix(Kernel kernel, int antennas, FractionalDelay interpolator, int blockSamples) {
        this.kernel = kernel;
        inward = new SkewFilter(kernel, antennas, interpolator);
        weights = new Weights(antennas);
        outward = new SkewFilter(kernel, antennas, interpolator);
        aligned = new SampleBlock(antennas, blockSamples + SkewFilter.REACH, SampleFormat.CF32);
        products = new SampleBlock(antennas, Math.max(aligned.capacity(), WORK_SAMPLES), SampleFormat.CF32);
    }

    /**
     * Writes the answer to the next block of a slot, in the same format.
     *
     * @param lead samples that take the place of the slot's first products, if there are any
     */
    public void process(
            SampleBlock in,
            @Nullable SampleBlock lead,
            SampleBlock out,
            boolean opensSlot,
            boolean closesSlot,
            Meter meter) {
        if (opensSlot) {
            inward.open(in.time(), lead == null ? 0 : lead.length());
            outward.open(in.time(), 0);
        }
        out.setSpan(outward.time(), 0);
        if (opensSlot && lead != null) {
            outward.process(lead, out, false, false, meter);
        }
        int count = inward.expect(in.length(), closesSlot);
        int outputs = outward.expect(count, closesSlot);
        if (!kernel.applyDeskewed(inward.delays, weights, outward.delays, in, out, products, meter)) {
            kernel.delay(inward.delays, in, aligned, null);
            kernel.apply(weights, aligned, products, count, unread);
            products.setSpan(0, count);
            kernel.delay(outward.delays, products, out, meter);
        }
        out.setSpan(out.time(), out.length() + outputs);
    }
}
