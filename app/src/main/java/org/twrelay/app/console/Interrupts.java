package org.twrelay.app.console;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns Ctrl-C into an orderly stop, after which the program still prints its summary and sets its exit status. */
public final class Interrupts {
    private static final long PATIENCE_SECONDS = 3;
    private static final long LONGEST_WAIT_SECONDS = 60;

    private final CompletableFuture<Integer> status = new CompletableFuture<>();
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final List<Runnable> unblockers = new CopyOnWriteArrayList<>();
    private volatile boolean received;
    private volatile @Nullable Thread main;

    /** Runs a task that {@code stop} can end. If it does not end, as when its output has stalled, it is interrupted. */
    public <T> T stoppable(Runnable stop, Supplier<T> task) {
        Thread worker = Thread.currentThread();
        if (main != null) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> onSignal(stop, worker), "twrelay-signal"));
        }
        try {
            return task.get();
        } finally {
            stopped.countDown();
        }
    }

    /** Adds to what a signal does during {@link #stoppable}, straight after the task has been asked to stop. */
    public void alsoOnSignal(Runnable unblock) {
        unblockers.add(unblock);
    }

    /** Whether the user asked to stop. */
    public boolean received() {
        return received;
    }

    /** Runs the program, and ends the process with its status. */
    public void runAndExit(IntSupplier program) {
        main = Thread.currentThread();
        int code = 1;
        try {
            code = program.getAsInt();
        } finally {
            status.complete(code);
        }
        System.exit(code);
    }

    private void onSignal(Runnable stop, Thread worker) {
        if (status.isDone()) {
            return;
        }
        received = true;
        stop.run();
        unblockers.forEach(Runnable::run);
        try {
            if (!stopped.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                worker.interrupt();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        // The JVM is already on its way out with the signal's status; only halting can replace that.
        Runtime.getRuntime()
                .halt(status.completeOnTimeout(1, LONGEST_WAIT_SECONDS, TimeUnit.SECONDS)
                        .join());
    }
}
