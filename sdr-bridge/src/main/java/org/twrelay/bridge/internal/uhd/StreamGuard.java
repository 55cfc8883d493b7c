package org.twrelay.bridge.internal.uhd;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** Lets one call at a time into one of UHD's streams, and none once that is freed. It never makes a caller wait. */
final class StreamGuard {
    private final String stream;
    private final AtomicBoolean occupied = new AtomicBoolean();
    private volatile boolean closed;

    StreamGuard(String stream) {
        this.stream = stream;
    }

    void enter() {
        if (!occupied.compareAndSet(false, true)) {
            throw new IllegalStateException("two threads are using the USRP's " + stream + " stream; leave it to one");
        }
        if (closed) {
            leave();
            throw new IllegalStateException("the USRP is closed; open it again");
        }
    }

    void leave() {
        occupied.set(false);
    }

    /** Returns once the call that is inside has left, which UHD's timeouts see to. */
    void close() {
        closed = true;
        while (occupied.get()) {
            LockSupport.parkNanos(100_000);
        }
    }
}
