package org.twrelay.bridge.internal.trace;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.internal.Threads;

/**
 * The thread that takes a trace from its queue to its file. After a failure it goes on emptying the queue, so that the
 * relay is never held up by it.
 */
final class TraceWriter {
    /** The most that {@code kill -9} loses, beside the frames that are still open. */
    private static final long FLUSH_NS = TimeUnit.SECONDS.toNanos(1);

    /** Seldom enough to take nothing from the stages, and a small part of what the queue holds. */
    private static final long IDLE_NS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final int BATCH_MESSAGES = 256;

    private final TraceTap tap;
    private final TraceColumns columns;
    private final TraceFile file;
    private final RowAssembler assembler;
    private final Consumer<String> onFailure;
    private final Thread thread = new Thread(this::drain, "twrelay-trace");
    private volatile boolean finishing;
    private @Nullable String failure;

    private interface Writing {
        void run() throws IOException;
    }

    /**
     * Starts the thread.
     *
     * @param onFailure is told the reason at once if the file fails while the relay runs
     */
    TraceWriter(
            TraceTap tap,
            int periodSamples,
            boolean designsStand,
            TraceColumns columns,
            TraceFile file,
            Consumer<String> onFailure) {
        this.tap = tap;
        this.columns = columns;
        this.file = file;
        this.onFailure = onFailure;
        assembler = new RowAssembler(periodSamples, designsStand, this::write);
        thread.setDaemon(true);
        thread.start();
    }

    /** Call it when the stages have stopped. Saves the file, or returns why that failed. */
    Optional<String> finish() {
        finishing = true;
        // On its own thread, whose files no interrupt closes.
        Threads.join(thread, Threads.FOREVER);
        return Optional.ofNullable(failure);
    }

    private void drain() {
        long flushedNs = System.nanoTime();
        for (boolean more = true; more; ) {
            boolean last = finishing;
            boolean any = tap.read(assembler, BATCH_MESSAGES);
            more = any || !last;
            if (System.nanoTime() - flushedNs > FLUSH_NS) {
                flushedNs = System.nanoTime();
                attempt(file::flush);
            }
            LockSupport.parkNanos(any || last ? 0 : IDLE_NS);
        }
        assembler.finish(tap.lastOutcomeTime, tap.droppedOutcomes);
        attempt(file::save);
    }

    private void write(TraceRow row) {
        attempt(() -> file.add(columns.of(row)));
    }

    private void attempt(Writing writing) {
        try {
            if (failure == null) {
                writing.run();
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            failure = e instanceof IOException known ? Messages.reason(known) : e.toString();
            try {
                file.abandon();
            } catch (IOException second) {
                // The first failure is the one to tell.
            }
            if (!finishing) {
                onFailure.accept(failure);
            }
        }
    }
}
