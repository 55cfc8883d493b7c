package org.twrelay.internal.frontend;

import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.FractionalDelay;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Plan;

/** Turns a slot's preamble into floats with no skew and no DC offset, and learns both. The receive stage owns it. */
public final class FrontEnd {
    /** A radio's filters round off what its converter has clipped, so that is looked for 0.2 dB under full scale. */
    public static final float CLIP_LEVEL = 0.98f;

    /** 128 symbols of the payload, which is enough for the peaks of both terminals to have met. */
    private static final int CLIP_PAYLOAD_SAMPLES = 256;

    private final Kernel kernel;
    private final Counters counters;
    private final int preambleSamples;
    private final boolean preambleIsWholeSlot;
    private final boolean deskews;
    private final boolean removesDc;

    /** A recording has no converter that could clip. */
    private final boolean onAir;

    private final DcEstimator dc;
    private final SkewEstimator skews;
    private final SkewFilter filter;
    private final SampleBlock raw;
    private final SampleBlock corrected;
    private final Meter meter = new Meter(false);
    private final Meter clipMeter = new Meter(CLIP_LEVEL);

    public FrontEnd(Plan plan, Counters counters) {
        this.counters = counters;
        int antennas = plan.antennas();
        kernel = plan.kernel();
        preambleSamples = plan.preambleSamples();
        preambleIsWholeSlot = preambleSamples == plan.frame().slotSamples();
        deskews = plan.deskews();
        removesDc = plan.get(RelayOptions.REMOVE_DC);
        onAir = plan.isOnAir();
        dc = new DcEstimator(kernel, antennas, plan.frame().quiet());
        skews = new SkewEstimator(kernel, antennas, plan.frame());
        // A shorter filter would hide more of the noise beyond the signals' band, and the quiet window would read low.
        filter = new SkewFilter(kernel, antennas, deskews ? FractionalDelay.WIDEST : FractionalDelay.NONE);
        raw = new SampleBlock(antennas, preambleSamples + CLIP_PAYLOAD_SAMPLES, SampleFormat.CF32);
        corrected = new SampleBlock(antennas, raw.capacity(), SampleFormat.CF32);
    }

    /** Takes a slot's first block. Returns its preamble until the next call, or null if a sample is not finite. */
    public @Nullable SampleBlock preambleOf(SampleBlock received) {
        if (!take(received)) {
            return null;
        }
        raw.setSpan(received.time(), preambleSamples);
        if (deskews) {
            skews.update(raw);
            filter.setAdvances(skews.skews);
        }
        if (removesDc) {
            dc.update(raw);
            filter.setDc(dc.offsets);
        }
        return correct(raw, corrected, preambleIsWholeSlot);
    }

    /**
     * Returns floats of the same slot with their corrections: themselves where there are none, or else the spare block.
     * Unless they are all that there is, the filter's reach is missing from its end.
     */
    public SampleBlock correct(SampleBlock samples, SampleBlock spare, boolean whole) {
        if (!deskews && !removesDc) {
            return samples;
        }
        filter.process(samples, spare, true, whole, null);
        return spare;
    }

    /** Takes how many samples later each antenna transmits than it receives. */
    public void describe(double[] transmitDelays, Alignment alignment) {
        alignment.set(dc.offsets, skews.skews, transmitDelays);
    }

    /** How late an antenna receives. */
    public double skewSamples(int antenna) {
        return skews.skews[antenna];
    }

    /** The pass that looks for clipping also gives the floats, unless it has found some and cut it off. */
    private boolean take(SampleBlock received) {
        if (onAir) {
            boolean finite =
                    Samples.convert(kernel, received, 0, raw, Math.min(received.length(), raw.capacity()), clipMeter);
            if (finite && clipMeter.clipped() == 0) {
                return true;
            }
            counters.add(Counter.SLOTS_CLIPPED, finite ? 1 : 0);
        }
        return Samples.convert(kernel, received, 0, raw, preambleSamples, meter);
    }
}
