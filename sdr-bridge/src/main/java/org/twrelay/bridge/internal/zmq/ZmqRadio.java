package org.twrelay.bridge.internal.zmq;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.twrelay.Frame;
import org.twrelay.InputException;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.OffHeap;
import org.twrelay.internal.Require;

/**
 * A radio at the end of some ZeroMQ sockets. Time is the count of samples from 0, both ways, and moves only as the peer
 * gives and takes them, so nothing is ever late.
 *
 * <p>Only {@link #receive} waits. It reads no further than leaves room for all that may be sent in answer, and so the
 * memory is bounded however slowly the peer reads.
 */
public final class ZmqRadio implements Radio {
    private static final int MOST_READ_SAMPLES = 1 << 16;
    private static final long MOST_BUFFERED_SAMPLES = 1 << 25;
    private static final long READ_PATIENCE_NS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long PAUSE_NS = 50_000;

    /**
     * How long the end of a run waits for a peer that takes nothing: of the samples sent, and of the silence after
     * them.
     */
    private static final long DELIVERY_PATIENCE_NS = TimeUnit.SECONDS.toNanos(5);

    private static final long SILENCE_PATIENCE_NS = TimeUnit.MILLISECONDS.toNanos(500);

    private final RadioInfo info;
    private final Sockets sockets;
    private final Consumer<String> warnings;
    private final int turnSamples;

    /** How far past what has been read a relay or a terminal sends or promises. */
    private final long reachSamples;

    /** These two belong to the receive stage. */
    private long readUntil;

    private long receivedTime;

    /** And these to the transmit stage. */
    private long promisedUntil;

    private long sentUntil;
    private long failedBurst = NEVER;
    private boolean closed;

    /**
     * Binds each of {@code tx} and connects to each of {@code rx}, one an antenna, without waiting for any peer.
     *
     * @param warnings is told what the radio waits for, from a thread of the radio's own
     * @throws InputException if an endpoint cannot be used
     */
    public ZmqRadio(List<String> rx, List<String> tx, double sampleRateHz, Frame frame, Consumer<String> warnings) {
        OffHeap.requireAccess();
        this.warnings = warnings;
        info = new RadioInfo(rx.size(), sampleRateHz, SampleFormat.CF32, RadioInfo.Timing.SIMULATED);
        Require.length(tx.size(), rx.size());
        turnSamples = frame.turnSamples();
        reachSamples = 2L * frame.periodSamples() + MOST_READ_SAMPLES;
        long capacity = reachSamples + frame.periodSamples() + 2L * MOST_READ_SAMPLES;
        if (capacity * tx.size() > MOST_BUFFERED_SAMPLES) {
            throw new InputException(
                    "frames this long take too much memory over ZeroMQ; shorten frame.slot and frame.guard");
        }
        sockets = new Sockets(rx, tx, (int) capacity, warnings);
    }

    @Override
    public RadioInfo info() {
        return info;
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        requireShape(block);
        Objects.checkFromIndexSize(offset, maxSamples, block.capacity());
        long startNs = System.nanoTime();
        int count = readable(maxSamples);
        while (count == 0 && maxSamples > 0) {
            sockets.rethrowFailure();
            if (sockets.starvedSinceNs == NEVER) {
                sockets.starvedSinceNs = startNs;
            }
            if (System.nanoTime() - startNs > READ_PATIENCE_NS) {
                return 0;
            }
            LockSupport.parkNanos(PAUSE_NS);
            count = readable(maxSamples);
        }
        sockets.starvedSinceNs = NEVER;
        for (int m = 0; count > 0 && m < info.antennas(); m++) {
            sockets.rxSockets[m].ring.take(block.buffer(), block.byteOffset(m, offset), count);
        }
        receivedTime = readUntil;
        readUntil += Math.max(0, count);
        return count;
    }

    @Override
    public long receivedTime() {
        return receivedTime;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        for (int m = 0; m < info.antennas(); m++) {
            transmitAlone(block, m);
        }
    }

    @Override
    public void transmitAlone(SampleBlock block, int antenna) {
        requireShape(block);
        SampleRing ring = sockets.txSockets[antenna].ring;
        long end = block.time() + block.length();
        if (block.length() > 0 && (block.time() < promisedUntil || end > ring.takenUntil + ring.capacity)) {
            failedBurst = block.time();
        } else if (block.length() > 0) {
            ring.put(block.time(), block.buffer(), block.byteOffset(antenna, 0), block.length());
            sentUntil = Math.max(sentUntil, end);
        }
    }

    @Override
    public void nothingMoreBefore(long time) {
        promisedUntil = Math.max(promisedUntil, time);
        for (TxSocket txSocket : sockets.txSockets) {
            txSocket.ring.filledUntil = Math.min(promisedUntil, txSocket.ring.takenUntil + txSocket.ring.capacity);
        }
    }

    @Override
    public long pollFailedBurst() {
        long failed = failedBurst;
        failedBurst = NEVER;
        return failed;
    }

    /**
     * Delivers the answer to all that was read, for as long as the peer goes on taking it. Call it once the stages have
     * stopped.
     */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        sockets.starvedSinceNs = NEVER;
        long due = Math.max(sentUntil, readUntil + turnSamples);
        nothingMoreBefore(due);
        long progressNs = System.nanoTime();
        for (long taken = delivered();
                taken < due && !sockets.hasFailed() && !Thread.currentThread().isInterrupted(); ) {
            if (System.nanoTime() - progressNs > (taken < sentUntil ? DELIVERY_PATIENCE_NS : SILENCE_PATIENCE_NS)) {
                break;
            }
            LockSupport.parkNanos(10 * PAUSE_NS);
            long now = delivered();
            progressNs = now > taken ? System.nanoTime() : progressNs;
            taken = now;
        }
        Stream.of(sockets.txSockets)
                .filter(txSocket -> txSocket.ring.takenUntil < sentUntil && !txSocket.gone && !sockets.hasFailed())
                .forEach(txSocket -> warnings.accept("nothing took the last " + (sentUntil - txSocket.ring.takenUntil)
                        + " samples from " + txSocket.name));
        sockets.close();
    }

    /** Up to when every peer that is still there has taken its samples. */
    private long delivered() {
        return Stream.of(sockets.txSockets)
                .filter(txSocket -> !txSocket.gone)
                .mapToLong(txSocket -> txSocket.ring.takenUntil)
                .min()
                .orElse(Long.MAX_VALUE);
    }

    /** How many samples every antenna has, and the answers have room for; or {@link #END}. */
    private int readable(int maxSamples) {
        long room = Long.MAX_VALUE;
        boolean deadEnd = false;
        for (TxSocket txSocket : sockets.txSockets) {
            long free = txSocket.ring.takenUntil + txSocket.ring.capacity - reachSamples - readUntil;
            deadEnd |= free <= 0 && txSocket.gone;
            room = Math.min(room, free);
        }
        sockets.backedUp = room <= 0;
        long count = Math.min(Math.min(maxSamples, MOST_READ_SAMPLES), Math.max(0, room));
        for (RxSocket rxSocket : sockets.rxSockets) {
            // The loss is read first, since the last samples arrive before it is set.
            boolean gone = rxSocket.gone;
            long ready = rxSocket.ring.ready();
            if ((gone && ready == 0) || (deadEnd && rxSocket.lost)) {
                return END;
            }
            count = Math.min(count, ready);
        }
        return (int) count;
    }

    private void requireShape(SampleBlock block) {
        if (block.format() != SampleFormat.CF32) {
            throw new IllegalArgumentException("a radio over ZeroMQ takes blocks of CF32");
        }
    }
}
