package org.twrelay.bridge.internal.trace;

import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.ringbuffer.ManyToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;
import org.twrelay.ChannelUpdate;
import org.twrelay.Counter;
import org.twrelay.RelayListener;
import org.twrelay.bridge.FrameTruth;
import org.twrelay.internal.OffHeap;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.pipeline.RelayUpdate;

/**
 * The stages' end of a trace. They copy into a queue without allocating, and the writer's thread takes from it. Each
 * message starts with a time, and has doubles after that.
 *
 * <pre>
 * UPDATE:   h1, h2, g1, g2; the expected SINRs; the reported ones, and their ages; then a {@link WeightsCopy}
 * TRUTH:    h1, h2, g1, g2; the SINRs, the bits and the errors
 * OUTCOME:  its ordinal; how many outcomes before it found no room
 * </pre>
 */
final class TraceTap implements RelayListener, Consumer<FrameTruth> {
    private static final int UPDATE = 1;
    private static final int TRUTH = 2;
    private static final int OUTCOME = 3;

    /** Ten thousand frames of four antennas, for a disk that pauses; and an eighth of it holds the largest filter. */
    private static final int QUEUE_BYTES = 1 << 23;

    /** Linux's default timer slack; a shorter sleep would take as long. */
    private static final long WAIT_NS = 50_000;

    /** Takes what the stages said, in their order. */
    interface Reader {
        void update(long time, TraceRow.Design design, double[] reportedDb, double[] agesFrames);

        void truth(long time, TraceRow.Truth truth);

        void outcome(long time, Counter outcome, long droppedBefore);
    }

    private final RingBuffer queue =
            new ManyToOneRingBuffer(OffHeap.allocate(QUEUE_BYTES + RingBufferDescriptor.TRAILER_LENGTH));
    private final MutableDirectBuffer buffer = queue.buffer();
    private final int channelDoubles;
    private final boolean live;

    /** The transmit stage writes these, and they are read when it has stopped. */
    long droppedOutcomes;

    long lastOutcomeTime;

    /** Either stage may set it. */
    volatile boolean dropped;

    /**
     * Makes the queue.
     *
     * @param live whether to drop what finds no room, rather than wait
     */
    TraceTap(int antennas, boolean live) {
        channelDoubles = 2 * antennas;
        this.live = live;
    }

    @Override
    public void onUpdate(ChannelUpdate change) {
        RelayUpdate update = RelayUpdate.of(change);
        int start = claim(
                UPDATE,
                update.time(),
                Double.BYTES * (4 * channelDoubles + 6) + WeightsCopy.packedBytes(update.weights()));
        if (start < 0) {
            return;
        }
        int at = put(
                put(start + Long.BYTES, update.problem().uplink(0)),
                update.problem().uplink(1));
        at = put(put(at, update.problem().downlink(0)), update.problem().downlink(1));
        at = put(at, update.forecast().sinr(0), update.forecast().sinr(1));
        at = put(at, update.feedback().sinrDb(0), update.feedback().sinrDb(1));
        at = put(at, update.feedback().ageFrames(0), update.feedback().ageFrames(1));
        WeightsCopy.pack(update.weights(), buffer, at);
        queue.commit(start);
    }

    @Override
    public void accept(FrameTruth truth) {
        int start = claim(TRUTH, truth.time(), Double.BYTES * (4 * channelDoubles + 14));
        if (start < 0) {
            return;
        }
        int at = put(put(start + Long.BYTES, truth.uplink(0)), truth.uplink(1));
        at = put(put(at, truth.downlink(0)), truth.downlink(1));
        at = put(at, truth.sinr(0), truth.sinr(1));
        at = put(at, (double) truth.bits(0), (double) truth.bits(1));
        at = put(at, (double) truth.bitErrors(0), (double) truth.bitErrors(1));
        at = put(at, truth.goodputBps(0), truth.goodputBps(1));
        at = put(at, (double) truth.packets(0), (double) truth.packets(1));
        at = put(at, (double) truth.packetErrors(0), (double) truth.packetErrors(1));
        put(at, truth.bitsPerSymbol(0), truth.bitsPerSymbol(1));
        queue.commit(start);
    }

    @Override
    public void onFrame(long time, Counter outcome) {
        lastOutcomeTime = time;
        int start = claim(OUTCOME, time, 2 * Double.BYTES);
        if (start < 0) {
            droppedOutcomes++;
            return;
        }
        put(start + Long.BYTES, outcome.ordinal(), (double) droppedOutcomes);
        droppedOutcomes = 0;
        queue.commit(start);
    }

    /** Hands over up to this many messages, and returns whether the queue had any. For the writer's thread. */
    boolean read(Reader reader, int most) {
        // A read that only passes the padding at the queue's end counts none, so the size has to decide.
        boolean any = queue.size() > 0;
        queue.read((type, message, at, length) -> unpack(type, new Cursor(message, at), reader), most);
        return any;
    }

    private void unpack(int type, Cursor from, Reader reader) {
        if (type == OUTCOME) {
            double[] fields = from.next(2);
            reader.outcome(from.time, Counter.values()[(int) fields[0]], (long) fields[1]);
            return;
        }
        double[] uplinks = from.next(2 * channelDoubles);
        double[] downlinks = from.next(2 * channelDoubles);
        double[] sinrsDb = Arrays.stream(from.next(2)).map(Decibels::of).toArray();
        if (type == TRUTH) {
            reader.truth(
                    from.time,
                    new TraceRow.Truth(
                            uplinks,
                            downlinks,
                            sinrsDb,
                            from.next(2),
                            from.next(2),
                            from.next(2),
                            from.next(2),
                            from.next(2),
                            from.next(2)));
        } else {
            double[] reportedDb = from.next(2);
            double[] agesFrames = from.next(2);
            WeightsCopy weights = WeightsCopy.unpack(from.message, from.at);
            reader.update(from.time, new TraceRow.Design(uplinks, downlinks, sinrsDb, weights), reportedDb, agesFrames);
        }
    }

    /** Returns where the message starts, or -1 if a live or an interrupted run has to drop it. */
    private int claim(int type, long time, int bodyBytes) {
        int at;
        while ((at = queue.tryClaim(type, Long.BYTES + bodyBytes)) < 0) {
            if (live || Thread.currentThread().isInterrupted()) {
                dropped = true;
                return -1;
            }
            LockSupport.parkNanos(WAIT_NS);
        }
        buffer.putLong(at, time);
        return at;
    }

    private int put(int at, double first, double second) {
        buffer.putDouble(at, first);
        buffer.putDouble(at + Double.BYTES, second);
        return at + 2 * Double.BYTES;
    }

    private int put(int at, double[] values) {
        for (int j = 0; j < values.length; j++) {
            buffer.putDouble(at + Double.BYTES * j, values[j]);
        }
        return at + Double.BYTES * values.length;
    }

    private static final class Cursor {
        final DirectBuffer message;
        final long time;
        int at;

        Cursor(DirectBuffer message, int start) {
            this.message = message;
            time = message.getLong(start);
            at = start + Long.BYTES;
        }

        double[] next(int count) {
            double[] values = new double[count];
            for (int j = 0; j < count; j++, at += Double.BYTES) {
                values[j] = message.getDouble(at);
            }
            return values;
        }
    }
}
