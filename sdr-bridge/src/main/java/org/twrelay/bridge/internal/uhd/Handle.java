package org.twrelay.bridge.internal.uhd;

import java.util.function.LongConsumer;
import java.util.function.LongToIntFunction;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;

/** Owns one of UHD's handles. It lives in native memory, since some calls take its address, and is freed once. */
final class Handle implements AutoCloseable {
    private final UnsafeBuffer cell = OffHeap.allocate(Long.BYTES);
    private final LongConsumer free;

    /** Takes over a handle that has been made. */
    Handle(long value, LongConsumer free) {
        this.free = free;
        cell.putLong(0, value);
    }

    Handle(LongToIntFunction make, LongConsumer free) {
        this(0, free);
        if (make.applyAsInt(address()) != 0) {
            throw UhdLibrary.failure("make a handle", Uhd::uhd_get_last_error);
        }
    }

    long value() {
        return cell.getLong(0);
    }

    long address() {
        return cell.addressOffset();
    }

    /** Forgets the handle without freeing it. */
    void abandon() {
        cell.putLong(0, 0);
    }

    @Override
    public void close() {
        if (value() != 0) {
            free.accept(address());
            abandon();
        }
    }
}
