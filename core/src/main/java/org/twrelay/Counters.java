package org.twrelay;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.BitUtil;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;

/** A value for each {@link Counter}, each on a cache line of its own. Any thread may add to them or read them. */
public final class Counters {
    private final UnsafeBuffer values = OffHeap.allocate(Counter.values().length * BitUtil.CACHE_LINE_LENGTH);

    public void increment(Counter counter) {
        add(counter, 1);
    }

    public void add(Counter counter, long amount) {
        values.getAndAddLong(counter.ordinal() * BitUtil.CACHE_LINE_LENGTH, amount);
    }

    public long get(Counter counter) {
        return values.getLongVolatile(counter.ordinal() * BitUtil.CACHE_LINE_LENGTH);
    }

    /** The counters that are not zero, such as "frames 10, frames_relayed 10". */
    @Override
    public String toString() {
        return Stream.of(Counter.values())
                .filter(counter -> get(counter) != 0)
                .map(counter -> counter.label() + " " + get(counter))
                .collect(Collectors.joining(", "));
    }
}
