package org.twrelay.app.algorithm;

import java.io.PrintStream;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.twrelay.RelayException;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;
import org.twrelay.app.console.Table;

/**
 * A watchdog over every instance of a user's code. A Java thread that hangs cannot be ended, so the command's work runs
 * on a thread of its own, and the main thread stays free to say what happened.
 */
final class Supervisor {
    /** A call's time is counted in looks, so that one which Ctrl-Z has held up is not taken to hang. */
    private static final long LOOK_MS = 50;

    /** A failed relay waits 3 s for a stage that is stuck, and then closes its radio and its files. */
    private static final long WIND_DOWN_MS = 6000;

    private final Console console;
    private final Interrupts interrupts;
    private final double timeoutSeconds;
    private final Set<Guard> guards = ConcurrentHashMap.newKeySet();

    Supervisor(Console console, Interrupts interrupts, double timeoutSeconds) {
        this.console = console;
        this.interrupts = interrupts;
        this.timeoutSeconds = timeoutSeconds;
    }

    void watch(Guard guard) {
        guards.add(guard);
    }

    void forget(Guard guard) {
        guards.remove(guard);
    }

    /** Returns what the work returns, or throws what it throws. No process of a user's outlives it. */
    <T> T run(Supplier<T> work) {
        Thread hook = new Thread(this::onShutdown, "twrelay-algorithm-signal");
        Runtime.getRuntime().addShutdownHook(hook);
        interrupts.alsoOnSignal(() -> guards.forEach(Guard::stopWaiting));
        // Standard output carries results and samples, which a println of the user's must not get into.
        PrintStream standardOutput = System.out;
        System.setOut(System.err);
        try {
            FutureTask<T> task = new FutureTask<>(work::get);
            Thread worker = new Thread(task, "twrelay-command");
            worker.setDaemon(true);
            worker.start();
            return await(task, worker);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RelayException("the command was interrupted", e);
        } finally {
            guards.forEach(Guard::close);
            System.setOut(standardOutput);
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException shuttingDown) {
                // The hook is running, and finds nothing left to do.
            }
        }
    }

    private <T> T await(FutureTask<T> task, Thread worker) throws ExecutionException, InterruptedException {
        while (true) {
            try {
                return task.get(LOOK_MS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException stillWorking) {
                for (Guard guard : guards) {
                    if (guard.look() * LOOK_MS > 1e3 * timeoutSeconds) {
                        throw giveUpOn(guard, worker);
                    }
                }
            }
        }
    }

    private RelayException giveUpOn(Guard guard, Thread worker) throws InterruptedException {
        RelayException verdict = guard.hung(Table.brief(timeoutSeconds) + " s");
        boolean workerIsStuck = worker.equals(guard.caller());
        guards.forEach(Guard::abort);
        worker.interrupt();
        worker.join(workerIsStuck ? LOOK_MS : WIND_DOWN_MS);
        return verdict;
    }

    /** On a signal, or when the user's code calls {@link System#exit}. */
    private void onShutdown() {
        for (Guard guard : guards) {
            Thread caller = guard.caller();
            StackTraceElement[] stack = caller == null ? new StackTraceElement[0] : caller.getStackTrace();
            if (Arrays.stream(stack).anyMatch(frame -> frame.getClassName().equals("java.lang.Shutdown"))) {
                console.error(
                        String.valueOf(guard.failure("called System.exit" + Guard.placeIn(stack), "return instead")
                                .getMessage()));
                guards.forEach(Guard::abort);
                Runtime.getRuntime().halt(1);
            }
        }
        // A command that stops in good order has a hook of its own, which starts at the same time as this one.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(4 * LOOK_MS));
        if (!interrupts.received()) {
            guards.forEach(Guard::abort);
        }
    }
}
