package org.twrelay.internal.precoding;

import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.DeskewedMatrix;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.kernel.Weights;
import org.twrelay.internal.plan.Plan;

/**
 * Samples on their way to the radio, with what the kernel's meter found as it wrote them. The transmit stage sends
 * nothing else, so nothing reaches the air unmetered. That stage owns it.
 */
public final class MeteredBlock {
    /** A shorter stretch is allowed the energy of one this long, over which a noise's power scatters by an eighth. */
    private static final int POWER_WINDOW_SAMPLES = 64;

    public final SampleBlock block;

    private final Kernel kernel;
    private final Meter meter;
    private double power;
    private int clipped;

    /** A block that saturates floats at full scale, or not at all. */
    public MeteredBlock(Plan plan, int capacity, SampleFormat format, boolean saturate) {
        block = new SampleBlock(plan.antennas(), capacity, format);
        kernel = plan.kernel();
        meter = new Meter(saturate);
    }

    /**
     * The highest mean power of the parts that it was written in, before saturation: not finite if a sample was not.
     */
    public double power() {
        return power;
    }

    /** How many I or Q values were saturated. */
    public int clipped() {
        return clipped;
    }

    /** Becomes a copy of a block, at this time. */
    public MeteredBlock copy(SampleBlock samples, long time) {
        open(time, samples.length());
        return overlay(samples);
    }

    /** Becomes the weights times a block. */
    MeteredBlock apply(Weights weights, SampleBlock received) {
        open(received.time(), received.length());
        kernel.apply(weights, received, block, received.length(), meter);
        return account(received.length());
    }

    /** Becomes this many outputs of a filter, from this time on, and then more of them from a block that runs on. */
    MeteredBlock convolve(Taps taps, long time, SampleBlock history, int length, SampleBlock rest, int from, int more) {
        open(time, 0);
        kernel.convolve(taps, history, 0, block, length, meter);
        block.setSpan(time, length);
        if (more > 0) {
            kernel.convolve(taps, rest, from, block, more, meter);
            block.setSpan(time, length + more);
        }
        return account(length + more);
    }

    /** Becomes the answer to the next block of a slot. */
    MeteredBlock apply(
            DeskewedMatrix matrix,
            SampleBlock received,
            @Nullable SampleBlock lead,
            boolean opensSlot,
            boolean closesSlot) {
        open(received.time(), 0);
        matrix.process(received, lead, block, opensSlot, closesSlot, meter);
        return account(block.length());
    }

    /** Becomes a filter's output for a whole burst. */
    MeteredBlock shift(SkewFilter filter, SampleBlock burst) {
        open(burst.time(), 0);
        filter.process(burst, block, true, true, meter);
        return account(block.length());
    }

    /** Replaces its first samples. */
    MeteredBlock overlay(SampleBlock samples) {
        kernel.convert(samples, 0, block, samples.length(), meter);
        return account(samples.length());
    }

    private void open(long time, int length) {
        block.setSpan(time, length);
        power = 0;
        clipped = 0;
    }

    private MeteredBlock account(int samples) {
        power = Math.max(power, (double) meter.energy() / Math.max(samples, POWER_WINDOW_SAMPLES));
        clipped += meter.clipped();
        meter.reset();
        return this;
    }
}
