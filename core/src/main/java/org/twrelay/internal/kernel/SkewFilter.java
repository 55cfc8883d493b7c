package org.twrelay.internal.kernel;

import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;

/**
 * Shifts each antenna by its own fraction of a sample and takes out its DC offset, over one slot at a time.
 *
 * <p>It looks {@link #REACH} samples ahead, so a slot's first output block is that much shorter than its input and the
 * last that much longer. Times are kept: together the outputs cover exactly the slot. One stage owns a filter.
 */
public final class SkewFilter {
    public static final int MAX_SKEW_SAMPLES = 6;
    public static final int REACH = FractionalDelay.TAPS / 2 + MAX_SKEW_SAMPLES;

    private final Kernel kernel;
    private final Meter unlimited = new Meter(false);
    private final SampleBlock history;
    private final int[] positions;
    private final float[] dc;
    private int held;
    private long time;

    public SkewFilter(Kernel kernel, int antennas, int blockSamples) {
        this.kernel = kernel;
        history = new SampleBlock(antennas, blockSamples + 3 * REACH, SampleFormat.CF32);
        positions = new int[antennas];
        dc = new float[2 * antennas];
    }

    /** From the next slot on, an antenna's output at n is its input at n + advance. */
    public void setAdvances(double[] samples) {
        for (int m = 0; m < positions.length; m++) {
            double bounded = Math.max(-MAX_SKEW_SAMPLES, Math.min(MAX_SKEW_SAMPLES, samples[m]));
            positions[m] = (int) Math.round(bounded * FractionalDelay.STEPS);
        }
    }

    /** Takes each antenna's offset, interleaved. */
    public void setDc(double[] offsets) {
        for (int j = 0; j < dc.length; j++) {
            dc[j] = (float) offsets[j];
        }
    }

    /** Takes a block of any format, and writes floats, to the same block or another. */
    public void process(SampleBlock in, SampleBlock out, boolean opensSlot, boolean closesSlot) {
        if (opensSlot) {
            held = 0;
            time = in.time();
            pad();
        }
        kernel.convert(in, history, held, in.length(), unlimited);
        held += in.length();
        if (closesSlot) {
            pad();
        }
        int length = Math.max(0, held - 2 * REACH);
        for (int m = 0; m < positions.length; m++) {
            int offset = REACH + Math.floorDiv(positions[m], FractionalDelay.STEPS) - FractionalDelay.CENTRE;
            kernel.filter(
                    FractionalDelay.taps(positions[m]), history, offset, out, m, length, dc[2 * m], dc[2 * m + 1]);
        }
        out.setSpan(time, length);
        time += length;
        held -= length;
        history.copyFrom(history, length, 0, held);
    }

    private void pad() {
        for (int m = 0; m < positions.length; m++) {
            for (int n = held; n < held + REACH; n++) {
                history.set(m, n, dc[2 * m], dc[2 * m + 1]);
            }
        }
        held += REACH;
    }
}
