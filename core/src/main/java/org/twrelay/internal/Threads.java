package org.twrelay.internal;

import java.util.concurrent.TimeUnit;

/** Waiting for a thread whose work must be over before something is freed. */
public final class Threads {
    public static final long FOREVER = Long.MAX_VALUE;

    private Threads() {}

    /** Waits even if the caller is interrupted, and leaves it interrupted. Returns whether the thread has ended. */
    public static boolean join(Thread thread, long patienceMs) {
        boolean interrupted = false;
        long startNs = System.nanoTime();
        for (long leftMs = patienceMs;
                leftMs > 0 && thread.isAlive();
                leftMs = patienceMs - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNs)) {
            try {
                thread.join(leftMs);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return !thread.isAlive();
    }
}
