package org.twrelay.internal.warmup;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Waits for the JIT, which would otherwise take a core from the work in the first seconds on the air. */
public final class JitCompiler {
    /** A round can hand the compiler work just after it was seen idle, so it has to be idle after two. */
    private static final int QUIET_ROUNDS = 2;

    /** Four ticks of the clock that counts a process's time. */
    private static final long WATCH_NS = 40_000_000;

    private JitCompiler() {}

    /** Plays rounds until the compiler has finished with them, or until this {@link System#nanoTime}; at least one. */
    public static void settle(Runnable round, long endNs) {
        settle(round, QUIET_ROUNDS, endNs);
    }

    /** The same for rounds so short that the compiler has to be idle after more of them in a row. */
    public static void settle(Runnable round, int leastQuietRounds, long endNs) {
        int quietRounds = 0;
        do {
            round.run();
            quietRounds = awaitIdle(endNs) ? 0 : quietRounds + 1;
        } while (quietRounds < leastQuietRounds && System.nanoTime() < endNs);
    }

    /**
     * Returns whether there was anything to wait for. The compiler's own clock stands still during a long method, so
     * the process's is watched.
     */
    private static boolean awaitIdle(long endNs) {
        boolean waited = false;
        while (System.nanoTime() < endNs) {
            Duration before = processorTime();
            LockSupport.parkNanos(WATCH_NS);
            if (processorTime().minus(before).toNanos() < WATCH_NS / 2) {
                break;
            }
            waited = true;
        }
        return waited;
    }

    private static Duration processorTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }
}
