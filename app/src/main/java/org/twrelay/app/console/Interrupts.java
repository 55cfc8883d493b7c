package org.twrelay.app.console;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns Ctrl-C into an orderly stop, after which the program still prints its summary and sets its exit status. */
public final class Interrupts {
    /** How long a command has to stop by itself, and then to close its files, before the JVM halts. */
    private static final long PATIENCE_SECONDS = 3;

    private static final long LONGEST_WAIT_SECONDS = 60;

    private final CompletableFuture<Integer> status = new CompletableFuture<>();

    private final List<Runnable> unblockers = new CopyOnWriteArrayList<>();
    private final Object saving = new Object();
    private volatile boolean received;
    private volatile @Nullable Thread main;

    /**
     * Runs a task that {@code stop} can end. If the program does not end then, as when its output has stalled, it is
     * interrupted.
     */
    public <T> T stoppable(Runnable stop, Supplier<T> task) {
        Thread worker = Thread.currentThread();
        if (main != null) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> onSignal(stop, worker), "twrelay-signal"));
        }
        return task.get();
    }

    /** Adds to what a signal does during {@link #stoppable}, straight after the task has been asked to stop. */
    public void alsoOnSignal(Runnable unblock) {
        unblockers.add(unblock);
    }

    /** Saves something that a signal must not cut short, however long it takes. */
    public void finishing(Runnable task) {
        synchronized (saving) {
            task.run();
        }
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
        if (!status.thenApply(code -> true)
                .completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS)
                .join()) {
            worker.interrupt();
        }
        status.copy()
                .completeOnTimeout(1, LONGEST_WAIT_SECONDS, TimeUnit.SECONDS)
                .join();
        finishing(() -> status.completeOnTimeout(1, PATIENCE_SECONDS, TimeUnit.SECONDS));
        // The JVM is already on its way out with the signal's status; only halting can replace that.
        Runtime.getRuntime().halt(status.join());
    }
}
