package org.twrelay.bridge.internal.record;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongFunction;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.ringbuffer.RingBuffer;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.RelayException;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.internal.Threads;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.solver.Problem;

/** The thread that drains a {@link Recorder}'s queue to its {@link RecorderOutputs}. */
final class RecordWriter {
    /** The queue's room is given back only after a batch, so it is kept short. */
    private static final int BATCH_MESSAGES = 8;
    /** Of cf32. */
    private static final int SENT_SAMPLE_BYTES = 8;

    /** Sent samples that wait for the received ones at their time, as calibration pilots do. */
    private record Early(long time, long end, ByteBuffer bytes) {}

    private final RingBuffer queue;
    private final ByteBuffer memory;
    private final RadioInfo radio;
    private final RecorderOutputs to;
    private final CaptureIndex timeline = new CaptureIndex();
    private final Deque<Early> early = new ArrayDeque<>();
    private final Thread thread = new Thread(this::drain, "twrelay-recorder");
    private Counters counters = new Counters();
    private boolean describedWhole = true;
    private boolean warned;
    private long solutions;
    private volatile boolean finishing;
    private volatile @Nullable RelayException failure;

    RecordWriter(RingBuffer queue, RadioInfo radio, RecorderOutputs to) {
        this.queue = queue;
        this.radio = radio;
        this.to = to;
        memory = requireNonNull(queue.buffer().byteBuffer());
        thread.setDaemon(true);
    }

    void start(Counters runCounters) {
        counters = runCounters;
        thread.start();
    }

    void rethrowFailure() {
        RelayException cause = failure;
        if (cause != null) {
            // A new one each time: closing rethrows it too, and an exception cannot suppress itself.
            throw new RelayException(String.valueOf(cause.getMessage()), cause);
        }
    }

    /** Called when the stages have stopped. */
    void finish() {
        finishing = true;
        try {
            thread.join();
        } catch (InterruptedException e) {
            // Files are always closed properly, but a pipe's reader may have stalled for good.
            if (to.sent().isPipe()) {
                thread.interrupt();
            }
            Threads.join(thread, Threads.FOREVER);
            Thread.currentThread().interrupt();
        }
        rethrowFailure();
    }

    private void drain() {
        IdleStrategy idle = new BackoffIdleStrategy(0, 0, 20_000, to.live() ? 2_000_000 : 200_000);
        try {
            // A read that only passes the padding at the queue's end returns 0, so the size has to decide.
            while (!finishing || queue.size() > 0) {
                int read = queue.read(
                        (type, buffer, at, length) -> attempt(() -> write(type, buffer, at)), BATCH_MESSAGES);
                if (read == 0) {
                    attempt(this::flushLines);
                }
                idle.idle(read);
            }
            close();
        } catch (RuntimeException e) {
            failure = e instanceof RelayException known ? known : new RelayException("the recorder failed: " + e, e);
        }
    }

    private interface Writing {
        void run() throws IOException;
    }

    private void attempt(Writing writing) {
        try {
            writing.run();
        } catch (IOException e) {
            if (e instanceof ClosedByInterruptException) {
                throw new RelayException("stopped while waiting for the program that reads the output", e);
            } else if (!to.live()) {
                throw new RelayException(
                        "cannot write the output: " + Messages.reason(e)
                                + "; check its disk, or the program that reads it",
                        e);
            }
            counters.increment(Counter.RECORDING_DROPS);
            if (!warned) {
                warned = true;
                to.warnings().accept("cannot write the recording: " + Messages.reason(e) + "; it will have a gap");
            }
        }
    }

    private void write(int type, DirectBuffer message, int at) throws IOException {
        long time = message.getLong(at + QueueMessage.TIME);
        long value = message.getLong(at + QueueMessage.VALUE);
        switch (type) {
            case QueueMessage.RECEIVED -> received(time, value, at);
            case QueueMessage.SENT -> {
                long lostFrom = message.getLong(at + QueueMessage.LOST_FROM);
                if (lostFrom != Radio.NEVER) {
                    to.sent().markLost(timeline.indexOf(lostFrom), timeline.indexOf(time));
                }
                sent(time, time + value, body(at, value * SENT_SAMPLE_BYTES));
            }
            case QueueMessage.SOLUTION -> {
                WeightsCopy weights = WeightsCopy.unpack(message, at + QueueMessage.BODY);
                to.solutions().write(new SolutionLine(nameAt(time), timeline.indexOf(time), weights).toJson());
            }
            case QueueMessage.FRAME -> to.sent().padTo(timeline.indexOf(time));
            default ->
                to.failures()
                        .write((Json.object().put("sent_until", time).put("failed_at", value) + "\n")
                                .getBytes(StandardCharsets.UTF_8));
        }
    }

    private String nameAt(long time) {
        LongFunction<String> names = to.names();
        return names == null ? Long.toString(++solutions) : names.apply(time);
    }

    private void received(long time, long count, int messageAt) throws IOException {
        SigmfWriter file = to.received();
        if (time < timeline.endTime()) {
            throw new IOException("the radio's time ran backwards");
        }
        describedWhole &= !timeline.continueAt(time);
        if (file != null) {
            // The gap is on disk before the samples after it are, so whatever a crash leaves is true.
            if (!describedWhole) {
                file.describe(timeline);
                to.sent().describe(timeline);
                describedWhole = true;
            }
            file.append(body(messageAt, count * radio.format().bytes()));
        }
        timeline.extend(count);
        while (!early.isEmpty() && early.peek().end() <= timeline.endTime()) {
            place(early.pop());
        }
    }

    private void sent(long time, long end, ByteBuffer bytes) throws IOException {
        if (end <= timeline.endTime()) {
            place(new Early(time, end, bytes));
        } else if (early.size() < Problem.MAX_ANTENNAS) {
            ByteBuffer copy = ByteBuffer.allocate(bytes.remaining()).put(bytes).flip();
            early.add(new Early(time, end, copy));
        }
    }

    /** Writes the parts whose received samples were recorded. */
    private void place(Early block) throws IOException {
        int stepBytes = radio.antennas() * SENT_SAMPLE_BYTES;
        for (CaptureIndex.Capture capture : timeline.around(block.time(), block.end())) {
            long from = Math.max(block.time(), capture.time());
            long until = Math.min(block.end(), capture.endTime());
            long index = timeline.indexOf(from);
            if (from < until && index >= to.sent().samples()) {
                try {
                    to.sent().padTo(index);
                    to.sent()
                            .append(block.bytes()
                                    .slice((int) (from - block.time()) * stepBytes, (int) (until - from) * stepBytes));
                } catch (IOException e) {
                    to.sent().markLost(index, index + until - from);
                    throw e;
                }
            }
        }
    }

    private ByteBuffer body(int at, long bytesPerAntenna) {
        return memory.slice(at + QueueMessage.BODY, (int) bytesPerAntenna * radio.antennas());
    }

    private void flushLines() throws IOException {
        to.solutions().flush();
        to.failures().flush();
    }

    private void close() {
        timeline.dropEmptyCapture();
        while (!early.isEmpty()) {
            attempt(() -> place(early.pop()));
        }
        attempt(() -> to.sent().padTo(timeline.samples()));
        attempt(() -> to.sent().close(timeline));
        SigmfWriter received = to.received();
        if (received != null) {
            attempt(() -> received.close(timeline));
        }
        attempt(to.solutions()::close);
        attempt(to.failures()::close);
    }
}
