package org.twrelay;

import java.lang.ref.Reference;
import java.util.Objects;
import org.agrona.BitUtil;
import org.agrona.UnsafeApi;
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
    private final int sampleBytes;
    private final int rowBytes;
    private final UnsafeBuffer buffer;

    /** For single samples, which the buffer would check again in a way that keeps a loop from being optimised. */
    private final long firstAddress;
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
        sampleBytes = format.bytes();
        rowBytes = BitUtil.align(Math.multiplyExact(capacity, sampleBytes), LINE_BYTES) | LINE_BYTES;
        buffer = OffHeap.allocate(Math.multiplyExact(antennas, rowBytes));
        view = new UnsafeBuffer(buffer);
        firstAddress = buffer.addressOffset();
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
                + Objects.checkIndex(sample, capacity + 1) * sampleBytes;
    }

    /** A sample's native address, valid while this block is reachable. */
    public long address(int antenna, int sample) {
        return firstAddress + byteOffset(antenna, sample);
    }

    /** The distance from one antenna's row to the next. */
    public int rowBytes() {
        return rowBytes;
    }

    public float re(int antenna, int sample) {
        return part(addressOfExisting(antenna, sample), 0);
    }

    public float im(int antenna, int sample) {
        return part(addressOfExisting(antenna, sample), 1);
    }

    /** Writes one sample, with full scale at 1 in either format. Integers round and saturate. */
    public void set(int antenna, int sample, float re, float im) {
        long at = addressOfExisting(antenna, sample);
        try {
            if (format == SampleFormat.CF32) {
                UnsafeApi.putFloat(at, re);
                UnsafeApi.putFloat(at + Float.BYTES, im);
            } else {
                UnsafeApi.putShort(at, toSc16(re));
                UnsafeApi.putShort(at + Short.BYTES, toSc16(im));
            }
        } finally {
            Reference.reachabilityFence(this);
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
                    byteOffset(m, sample), source.buffer, source.byteOffset(m, sourceSample), count * sampleBytes);
        }
    }

    /** Zeroes samples of every antenna. */
    public void clear(int sample, int count) {
        Objects.checkFromIndexSize(sample, count, capacity);
        for (int m = 0; m < antennas; m++) {
            buffer.setMemory(byteOffset(m, sample), count * sampleBytes, (byte) 0);
        }
    }

    private float part(long address, long part) {
        try {
            return format == SampleFormat.CF32
                    ? UnsafeApi.getFloat(address + part * Float.BYTES)
                    : UnsafeApi.getShort(address + part * Short.BYTES) / SC16_SCALE;
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private long addressOfExisting(int antenna, int sample) {
        return firstAddress
                + (long) Objects.checkIndex(antenna, antennas) * rowBytes
                + (long) Objects.checkIndex(sample, capacity) * sampleBytes;
    }

    private static short toSc16(float value) {
        return (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, (int) Math.rint(value * SC16_SCALE)));
    }
}
