package org.twrelay.internal.pipeline;

import static java.util.Objects.requireNonNull;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.RelayException;

/** Runs each loop on a thread of its own. The first failure ends them all, and becomes the failure of the run. */
final class StageThreads {
    /** How long a failed run waits for a thread that is stuck in the radio. */
    private static final long PATIENCE_MS = 3000;

    private final StageLoop[] loops;
    private final IntConsumer setup;
    private final Thread[] threads;
    private final AtomicLong allocatedBytes = new AtomicLong();
    private final AtomicInteger running;
    private final CompletableFuture<Void> outcome = new CompletableFuture<>();
    private final @Nullable ThreadMXBean allocations =
            ManagementFactory.getThreadMXBean() instanceof ThreadMXBean bean && bean.isThreadAllocatedMemoryEnabled()
                    ? bean
                    : null;

    StageThreads(StageLoop[] loops, IntConsumer setup) {
        this.loops = loops;
        this.setup = setup;
        running = new AtomicInteger(loops.length);
        threads = new Thread[loops.length];
        List<String> names = loops.length == 1 ? List.of("stages") : List.of("receive", "solver", "transmit");
        for (int k = 0; k < loops.length; k++) {
            int index = k;
            threads[k] = new Thread(() -> work(index), "twrelay-" + names.get(k));
            threads[k].setDaemon(true);
        }
    }

    /** Returns the bytes that the threads allocated after warm-up, or -1 where the JVM does not count them. */
    long run() {
        Arrays.stream(threads).forEach(Thread::start);
        try {
            outcome.get();
            return allocations == null ? -1 : allocatedBytes.get();
        } catch (InterruptedException e) {
            abort();
            Thread.currentThread().interrupt();
            throw new RelayException("the run was interrupted", e);
        } catch (ExecutionException e) {
            abort();
            Throwable cause = requireNonNull(e.getCause());
            if (cause instanceof RelayException || cause instanceof InputException) {
                throw (RuntimeException) cause;
            }
            throw new RelayException("a stage failed: " + cause, cause);
        }
    }

    private void work(int index) {
        try {
            setup.accept(index);
            LongSupplier counter = allocations == null ? () -> 0 : allocations::getCurrentThreadAllocatedBytes;

            allocatedBytes.addAndGet(loops[index].run(counter));
            if (running.decrementAndGet() == 0) {
                outcome.complete(null);
            }
        } catch (Throwable failure) {
            outcome.completeExceptionally(failure);
        }
    }

    private void abort() {
        loops[0].abort();
        try {
            for (Thread thread : threads) {
                thread.interrupt();
                thread.join(PATIENCE_MS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
