package org.twrelay;

import org.agrona.BitUtil;
import org.agrona.BufferUtil;
import org.agrona.concurrent.UnsafeBuffer;

/** A value for each {@link Counter}, each on a cache line of its own. Any thread may add to them or read them. */
public final class Counters {
    private final UnsafeBuffer values = new UnsafeBuffer(BufferUtil.allocateDirectAligned(
            Counter.values().length * BitUtil.CACHE_LINE_LENGTH, BitUtil.CACHE_LINE_LENGTH));

    public void increment(Counter counter) {
        add(counter, 1);
    }

    public void add(Counter counter, long amount) {
        values.getAndAddLong(counter.ordinal() * BitUtil.CACHE_LINE_LENGTH, amount);
    }

    public long get(Counter counter) {
        return values.getLongVolatile(counter.ordinal() * BitUtil.CACHE_LINE_LENGTH);
    }
}
