package org.twrelay.internal.kernel;

import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;

/**
 * The level at which a kernel saturates its output, and what it found there since {@link #reset}. Integer outputs
 * always saturate at their full scale. One thread owns a meter.
 *
 * <pre>
 * 0: float limit    4: float energy    8: int clipped
 * </pre>
 */
public final class Meter {
    private static final int LIMIT = 0;
    private static final int ENERGY = 4;
    private static final int CLIPPED = 8;

    private final UnsafeBuffer buffer = OffHeap.allocate(64);

    /** The Java kernel keeps its share on the heap, where it is quicker to reach. */
    float javaEnergy;

    int javaClipped;
    final float limit;

    /** A meter that saturates floats at full scale, or not at all. */
    public Meter(boolean saturate) {
        this(saturate ? 1 : Float.POSITIVE_INFINITY);
    }

    /** A meter that saturates floats at this level. */
    public Meter(float limit) {
        this.limit = limit;
        buffer.putFloat(LIMIT, limit);
    }

    public void reset() {
        buffer.putFloat(ENERGY, 0);
        buffer.putInt(CLIPPED, 0);
        javaEnergy = 0;
        javaClipped = 0;
    }

    /** Σ|x|² before saturation: not finite if any sample was not. */
    public float energy() {
        return buffer.getFloat(ENERGY) + javaEnergy;
    }

    /** How many I or Q values were saturated. */
    public int clipped() {
        return buffer.getInt(CLIPPED) + javaClipped;
    }

    public long address() {
        return buffer.addressOffset();
    }
}
