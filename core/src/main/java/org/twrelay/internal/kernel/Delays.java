package org.twrelay.internal.kernel;

import java.lang.ref.Reference;
import java.util.Objects;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.SampleBlock;
import org.twrelay.internal.OffHeap;
import org.twrelay.internal.dsp.FractionalDelay;

/**
 * A filter with real taps for each antenna, with the end of the stream that has passed it. One thread owns it.
 *
 * <pre>
 * 0: tap count    4: outputs to skip    8: outputs to give
 * then for each antenna:  0: history, interleaved    288: taps    384: DC re, im    392: first tap
 * </pre>
 */
public final class Delays {
    public static final int MOST_TAPS = FractionalDelay.MOST_TAPS;

    /** The samples that are kept from one block to the next: a skew filter's reach to both sides. */
    public static final int HISTORY = 36;

    private static final int HEAD_BYTES = 3 * Integer.BYTES;
    private static final int TAPS = 2 * HISTORY * Float.BYTES;
    private static final int DC = TAPS + MOST_TAPS * Float.BYTES;
    private static final int FIRST_TAP = DC + 2 * Float.BYTES;
    private static final int BYTES = FIRST_TAP + Integer.BYTES;

    private final int antennas;
    private final UnsafeBuffer buffer;

    public Delays(int antennas, int tapCount) {
        this.antennas = antennas;
        buffer = OffHeap.allocate(start(antennas));
        setTapCount(tapCount);
    }

    /** Every antenna's taps have to be set anew after it. */
    void setTapCount(int count) {
        buffer.putInt(0, Objects.checkIndex(count, MOST_TAPS + 1));
    }

    /** Of the next block's outputs, some are left out, and then this many are given. */
    void want(int skipped, int outputs) {
        buffer.putInt(4, skipped);
        buffer.putInt(8, outputs);
    }

    int skipped() {
        return buffer.getInt(4);
    }

    public int outputs() {
        return buffer.getInt(8);
    }

    /** The first tap meets this sample of the history, and the last may meet the first sample after it. */
    public void setTaps(int antenna, float[] taps, int firstTap) {
        buffer.putInt(start(antenna) + FIRST_TAP, Objects.checkFromIndexSize(firstTap, tapCount(), HISTORY + 1));
        for (int k = 0; k < tapCount(); k++) {
            buffer.putFloat(start(antenna) + TAPS + k * Float.BYTES, taps[k]);
        }
    }

    /** Takes each antenna's offset, interleaved. */
    public void setDc(double[] offsets) {
        for (int j = 0; j < 2 * antennas; j++) {
            buffer.putFloat(start(j / 2) + DC + j % 2 * Float.BYTES, (float) offsets[j]);
        }
    }

    /** Starts a new stream, after a silence. That is what each receiver's offset makes of it. */
    public void restart() {
        try {
            for (int m = 0; m < antennas; m++) {
                long dc = buffer.getLong(start(m) + DC);
                // Three filters restart in each slot, and the buffer's check of each of these cost the relay 2%.
                long history = buffer.addressOffset() + start(m);
                for (int n = 0; n < HISTORY; n++) {
                    UnsafeApi.putLong(history + (long) n * Long.BYTES, dc);
                }
            }
        } finally {
            Reference.reachabilityFence(buffer);
        }
    }

    public int antennas() {
        return antennas;
    }

    public int tapCount() {
        return buffer.getInt(0);
    }

    public long address() {
        return buffer.addressOffset();
    }

    private static int start(int antenna) {
        return HEAD_BYTES + antenna * BYTES;
    }

    int firstTap(int antenna) {
        return buffer.getInt(start(antenna) + FIRST_TAP);
    }

    float tap(int antenna, int index) {
        return buffer.getFloat(start(antenna) + TAPS + index * Float.BYTES);
    }

    float dc(int antenna, int part) {
        return buffer.getFloat(start(antenna) + DC + part * Float.BYTES);
    }

    /**
     * The I (part 0) or Q (part 1) of a sample of the history, of the block that follows it, or of the silence after
     * that.
     */
    float stream(SampleBlock block, int antenna, int sample, int part) {
        int n = sample - HISTORY;
        if (n < 0) {
            return buffer.getFloat(start(antenna) + (2 * sample + part) * Float.BYTES);
        }
        return n >= block.length() ? dc(antenna, part) : part == 0 ? block.re(antenna, n) : block.im(antenna, n);
    }

    void setHistory(int antenna, int sample, float re, float im) {
        buffer.putFloat(start(antenna) + 2 * sample * Float.BYTES, re);
        buffer.putFloat(start(antenna) + (2 * sample + 1) * Float.BYTES, im);
    }
}
