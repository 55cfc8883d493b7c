package org.twrelay.bridge.internal.zmq;

import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;

/**
 * One antenna's samples on their way between a stage and the sockets' thread, by their time. One thread fills it and
 * one empties it. What is taken out becomes zeros, so a stretch that was never written is silence.
 */
final class SampleRing {
    static final int SAMPLE_BYTES = 8;

    /** Every sample before this time is there to be taken. The filling thread moves it. */
    volatile long filledUntil;

    /** The emptying thread moves this. */
    volatile long takenUntil;

    final int capacity;
    private final UnsafeBuffer memory;

    SampleRing(int capacity) {
        this.capacity = capacity;
        memory = OffHeap.allocate(capacity * SAMPLE_BYTES);
    }

    long ready() {
        return filledUntil - takenUntil;
    }

    /** Writes samples at their time, without making them ready. */
    void put(long time, DirectBuffer from, int fromByte, int count) {
        int place = (int) (time % capacity);
        int first = Math.min(count, capacity - place);
        memory.putBytes(place * SAMPLE_BYTES, from, fromByte, first * SAMPLE_BYTES);
        memory.putBytes(0, from, fromByte + first * SAMPLE_BYTES, (count - first) * SAMPLE_BYTES);
    }

    /** Takes out the oldest samples, which must be ready. */
    void take(MutableDirectBuffer to, int toByte, int count) {
        long time = takenUntil;
        int place = (int) (time % capacity);
        int first = Math.min(count, capacity - place);
        to.putBytes(toByte, memory, place * SAMPLE_BYTES, first * SAMPLE_BYTES);
        to.putBytes(toByte + first * SAMPLE_BYTES, memory, 0, (count - first) * SAMPLE_BYTES);
        memory.setMemory(place * SAMPLE_BYTES, first * SAMPLE_BYTES, (byte) 0);
        memory.setMemory(0, (count - first) * SAMPLE_BYTES, (byte) 0);
        takenUntil = time + count;
    }
}
