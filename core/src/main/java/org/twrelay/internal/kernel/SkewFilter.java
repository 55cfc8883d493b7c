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

    /** Left in, such a skew errs by -38 dB over our terminals' band, which is under a B210's own image. */
    private static final double NEGLIGIBLE_SAMPLES = 0.01;

    final Delays delays;

    private final Kernel kernel;
    private final FractionalDelay interpolator;
    private final int[] positions;

    /** The outputs still to be left out, such as those for the time before the slot. */
    private int early;

    private long time;

    public SkewFilter(Kernel kernel, int antennas, FractionalDelay interpolator) {
        this.kernel = kernel;
        this.interpolator = interpolator;
        delays = new Delays(antennas, 0);
        positions = new int[antennas];
        setAdvances(new double[antennas]);
    }

    /**
     * From the next slot on, an antenna's output at n is its input at n + advance. Where all advances are next to whole
     * numbers, the antennas are only shifted, with one tap.
     */
    public void setAdvances(double[] samples) {
        boolean whole = true;
        for (double advance : samples) {
            whole &= Math.abs(advance - Math.rint(advance)) < NEGLIGIBLE_SAMPLES;
        }
        FractionalDelay filters = whole ? FractionalDelay.NONE : interpolator;
        boolean isAnother = filters.length() != delays.tapCount();
        delays.setTapCount(filters.length());
        for (int m = 0; m < positions.length; m++) {
            double bounded = Math.max(-MAX_SKEW_SAMPLES, Math.min(MAX_SKEW_SAMPLES, samples[m]));
            int position = (int) Math.round((whole ? Math.rint(bounded) : bounded) * FractionalDelay.STEPS);
            if (isAnother || position != positions[m]) {
                positions[m] = position;
                delays.setTaps(m, filters.taps(position), REACH + filters.firstSample(position));
            }
        }
    }

    /** Whether the advances are all next to 0, so that it takes out only the offsets. */
    public boolean shiftsNothing() {
        boolean nothing = true;
        for (int position : positions) {
            nothing &= position == 0;
        }
        return nothing;
    }

    /** Takes each antenna's offset, interleaved. */
    public void setDc(double[] offsets) {
        delays.setDc(offsets);
    }

    /** Takes a block of any format, and writes another of any. Floats that are not sent need no meter. */
    public void process(SampleBlock in, SampleBlock out, boolean opensSlot, boolean closesSlot, @Nullable Meter meter) {
        if (opensSlot) {
            open(in.time(), 0);
        }
        out.setSpan(time, 0);
        int outputs = expect(in.length(), closesSlot);
        kernel.delay(delays, in, out, meter);
        out.setSpan(out.time(), outputs);
    }

    /** Starts a slot, whose first outputs may be left out. */
    void open(long slotTime, int unwantedSamples) {
        delays.restart();
        early = REACH + unwantedSamples;
        time = slotTime + unwantedSamples;
    }

    /** Of the next output. */
    long time() {
        return time;
    }

    /** Sets its delays for a block of this length, which a kernel must then pass. Returns the number of outputs. */
    int expect(int samples, boolean closesSlot) {
        int due = samples + (closesSlot ? REACH : 0);
        int skipped = Math.min(early, due);
        delays.want(skipped, due - skipped);
        early -= skipped;
        time += due - skipped;
        return due - skipped;
    }
}
