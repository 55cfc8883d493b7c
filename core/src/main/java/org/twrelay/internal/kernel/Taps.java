package org.twrelay.internal.kernel;

import static java.util.Objects.requireNonNull;

import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Objects;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;

/**
 * A matrix of filters, with the DC offsets to take out before it. One thread owns it.
 *
 * <pre>
 * values:    the filter from antenna j to antenna m is number m·M + j
 * prepared:  256 complex points of each filter's spectrum, in an order of the kernel's own, then each antenna's offset
 * </pre>
 */
public final class Taps {
    /** The longest that leaves half of each transform of 256 points for new samples. */
    public static final int MOST_TAPS = 129;

    /** A choice: the work and the memory of a filter grow with its square. */
    public static final int MOST_ANTENNAS = 16;

    private static final int POINTS = 256;
    private static final int SPECTRUM_BYTES = 2 * POINTS * Float.BYTES;

    private final int antennas;
    private final UnsafeBuffer values;
    private final FloatBuffer floats;
    private final UnsafeBuffer prepared;
    private int count = 1;

    public Taps(int antennas) {
        this.antennas = Objects.checkIndex(antennas, MOST_ANTENNAS + 1);
        values = OffHeap.allocate(antennas * antennas * MOST_TAPS * 2 * Float.BYTES);
        floats = requireNonNull(values.byteBuffer())
                .order(ByteOrder.nativeOrder())
                .asFloatBuffer();
        prepared = OffHeap.allocate(antennas * (antennas * SPECTRUM_BYTES + 2 * Float.BYTES));
    }

    /** The outputs of one transform in convolution.h, which costs as much for fewer. */
    public static int segmentSamples(int tapCount) {
        return (POINTS + 1 - tapCount) / 16 * 16;
    }

    /**
     * Takes filters of this many taps each, interleaved, in the order of the rows. Then have the kernel prepare them.
     */
    public void load(float[] taps, int tapCount) {
        count = Objects.checkIndex(tapCount - 1, MOST_TAPS) + 1;
        floats.put(0, taps, 0, 2 * antennas * antennas * count);
    }

    /** Takes each antenna's offset, interleaved. */
    public void setDc(double[] offsets) {
        for (int j = 0; j < 2 * antennas; j++) {
            prepared.putFloat(dcOffset(j), (float) offsets[j]);
        }
    }

    public int antennas() {
        return antennas;
    }

    public int count() {
        return count;
    }

    public long valuesAddress() {
        return values.addressOffset();
    }

    public long preparedAddress() {
        return prepared.addressOffset();
    }

    float value(int index) {
        return values.getFloat(index * Float.BYTES);
    }

    float dc(int index) {
        return prepared.getFloat(dcOffset(index));
    }

    private int dcOffset(int index) {
        return antennas * antennas * SPECTRUM_BYTES + index * Float.BYTES;
    }
}
