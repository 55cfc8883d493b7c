package org.twrelay.internal.kernel;

import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.FractionalDelay;

/**
 * Shifts each antenna by its own fraction of a sample and takes out its DC offset, over one slot at a time.
 *
 * <p>It looks {@link #REACH} samples ahead, so a slot's first output block is that much shorter than its input and the
 * last that much longer. Times are kept: together the outputs cover exactly the slot. One stage owns a filter.
 */
public final class SkewFilter {
    /** A choice: each sample more of skew makes every block wait a sample longer. */
    public static final int MAX_SKEW_SAMPLES = 6;

    /** Half of the longest filter, at the largest skew. */
    public static final int REACH = Delays.MOST_TAPS / 2 + MAX_SKEW_SAMPLES;

    private final Kernel kernel;
    private final FractionalDelay interpolator;
    private final Delays delays;
    private final int[] positions;

    /** The outputs still to be left out, which are for the time before the slot. */
    private int early;

    private long time;

    public SkewFilter(Kernel kernel, int antennas, FractionalDelay interpolator) {
        this.kernel = kernel;
        this.interpolator = interpolator;
        delays = new Delays(antennas, interpolator.length());
        positions = new int[antennas];
        for (int m = 0; m < antennas; m++) {
            moveTo(m, 0);
        }
    }

    /** From the next slot on, an antenna's output at n is its input at n + advance. */
    public void setAdvances(double[] samples) {
        for (int m = 0; m < positions.length; m++) {
            double bounded = Math.max(-MAX_SKEW_SAMPLES, Math.min(MAX_SKEW_SAMPLES, samples[m]));
            int position = (int) Math.round(bounded * FractionalDelay.STEPS);
            if (position != positions[m]) {
                moveTo(m, position);
            }
        }
    }

    /** Takes each antenna's offset, interleaved. */
    public void setDc(double[] offsets) {
        delays.setDc(offsets);
    }

    /** Takes a block of any format, and writes another of any. Floats that are not sent need no meter. */
    public void process(SampleBlock in, SampleBlock out, boolean opensSlot, boolean closesSlot, @Nullable Meter meter) {
        if (opensSlot) {
            delays.restart();
            early = REACH;
            time = in.time();
        }
        int outputs = in.length() + (closesSlot ? REACH : 0);
        int skipped = Math.min(early, outputs);
        kernel.delay(delays, in, out, skipped, outputs - skipped, meter);
        out.setSpan(time, outputs - skipped);
        early -= skipped;
        time += out.length();
    }

    private void moveTo(int antenna, int position) {
        positions[antenna] = position;
        delays.setTaps(antenna, interpolator.taps(position), REACH + interpolator.firstSample(position));
    }
}
