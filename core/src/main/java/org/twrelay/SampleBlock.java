package org.twrelay;

import java.util.Objects;
import org.agrona.BitUtil;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;

/**
 * A run of samples from every antenna, off the heap, one row an antenna. One thread owns a block at a time. A row or a
 * sample that it does not have gives an {@link IndexOutOfBoundsException}.
 *
 * <p>Rows start on cache lines, an odd number of lines apart, so that the same sample of each antenna falls in a
 * different cache set.
 */
public final class SampleBlock {
    private static final int LINE_BYTES = 64;
    private static final float SC16_SCALE = 32768f;

    private final int antennas;
    private final int capacity;
    private final SampleFormat format;
    private final int rowBytes;
    private final UnsafeBuffer buffer;
    /** What callers get, so that wrapping it around other memory cannot move the block's own. */
    private final UnsafeBuffer view;

    private long time;
    private int length;

    public SampleBlock(int antennas, int capacity, SampleFormat format) {
        if (antennas < 0 || capacity < 0) {
            throw new IllegalArgumentException("a block cannot have " + antennas + " rows of " + capacity + " samples");
        }
        this.antennas = antennas;
        this.capacity = capacity;
        this.format = format;
        rowBytes = BitUtil.align(Math.multiplyExact(capacity, format.bytes()), LINE_BYTES) | LINE_BYTES;
        buffer = OffHeap.allocate(Math.multiplyExact(antennas, rowBytes));
        view = new UnsafeBuffer(buffer);
    }

    public int antennas() {
        return antennas;
    }

    /** The most samples that a row holds. */
    public int capacity() {
        return capacity;
    }

    public SampleFormat format() {
        return format;
    }

    /** The first sample's time, in samples on the radio's clock. */
    public long time() {
        return time;
    }

    /** How many samples of each row are in use. */
    public int length() {
        return length;
    }

    public void setSpan(long time, int length) {
        this.length = Objects.checkIndex(length, capacity + 1);
        this.time = time;
    }

    /** The memory behind all rows, for bulk copies at {@link #byteOffset}. */
    public UnsafeBuffer buffer() {
        return view;
    }

    /** Where a sample lies in the {@link #buffer}. The sample may be the one just past the row's last. */
    public int byteOffset(int antenna, int sample) {
        return Objects.checkIndex(antenna, antennas) * rowBytes
                + Objects.checkIndex(sample, capacity + 1) * format.bytes();
    }

    /** A sample's native address, valid while this block is reachable. */
    public long address(int antenna, int sample) {
        return buffer.addressOffset() + byteOffset(antenna, sample);
    }

    /** The distance from one antenna's row to the next. */
    public int rowBytes() {
        return rowBytes;
    }

    public float re(int antenna, int sample) {
        int at = offsetOfExisting(antenna, sample);
        return format == SampleFormat.CF32 ? buffer.getFloat(at) : buffer.getShort(at) / SC16_SCALE;
    }

    public float im(int antenna, int sample) {
        int at = offsetOfExisting(antenna, sample);
        return format == SampleFormat.CF32 ? buffer.getFloat(at + 4) : buffer.getShort(at + 2) / SC16_SCALE;
    }

    /** Writes one sample, with full scale at 1 in either format. Integers round and saturate. */
    public void set(int antenna, int sample, float re, float im) {
        int at = offsetOfExisting(antenna, sample);
        if (format == SampleFormat.CF32) {
            buffer.putFloat(at, re);
            buffer.putFloat(at + 4, im);
        } else {
            buffer.putShort(at, toSc16(re));
            buffer.putShort(at + 2, toSc16(im));
        }
    }

    /** Copies samples of every antenna from a block of the same format, which may be this one. */
    public void copyFrom(SampleBlock source, int sourceSample, int sample, int count) {
        if (source.format != format || source.antennas < antennas) {
            throw new IllegalArgumentException("the source must be a block of " + antennas + " rows of " + format);
        }
        Objects.checkFromIndexSize(sourceSample, count, source.capacity);
        Objects.checkFromIndexSize(sample, count, capacity);
        for (int m = 0; m < antennas; m++) {
            buffer.putBytes(
                    byteOffset(m, sample), source.buffer, source.byteOffset(m, sourceSample), count * format.bytes());
        }
    }

    /** Zeroes samples of every antenna. */
    public void clear(int sample, int count) {
        Objects.checkFromIndexSize(sample, count, capacity);
        for (int m = 0; m < antennas; m++) {
            buffer.setMemory(byteOffset(m, sample), count * format.bytes(), (byte) 0);
        }
    }

    private int offsetOfExisting(int antenna, int sample) {
        return Objects.checkIndex(antenna, antennas) * rowBytes + Objects.checkIndex(sample, capacity) * format.bytes();
    }

    private static short toSc16(float value) {
        return (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, (int) Math.rint(value * SC16_SCALE)));
    }
}
