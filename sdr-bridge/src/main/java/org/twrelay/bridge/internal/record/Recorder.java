package org.twrelay.bridge.internal.record;

import java.util.concurrent.locks.LockSupport;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.ringbuffer.ManyToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.OneToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;
import org.twrelay.ChannelUpdate;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.radio.ForwardingRadio;
import org.twrelay.bridge.internal.radio.Interleaving;
import org.twrelay.internal.OffHeap;
import org.twrelay.internal.beamforming.BeamWeights;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.pipeline.RelayUpdate;

/** Wraps a radio, listens to its relay, and copies what passes into the queue of a {@link RecordWriter}. */
public final class Recorder extends ForwardingRadio implements RelayListener {
    /** A second of four antennas at 2 MS/s, for a disk that pauses. */
    private static final int LIVE_QUEUE_BYTES = 1 << 26;

    /** A replay may wait, so this need only hold the largest message: Agrona's is an eighth of its queue. */
    private static final int REPLAY_QUEUE_BYTES = 1 << 22;
    /** Trades the number of writes against how much one dropped message loses. */
    private static final int MESSAGE_BYTES = 1 << 18;
    /** Linux's default timer slack; a shorter sleep would take as long. */
    private static final long WAIT_NS = 50_000;

    private final RingBuffer queue;
    private final MutableDirectBuffer buffer;
    private final RecordWriter writer;
    private final boolean live;
    private final boolean keepsReceived;
    private final int turnSamples;
    private final int antennas;
    private final int messageSamples;
    private Counters counters = new Counters();
    /** The rest belongs to the transmit stage. */
    private final SampleBlock widened;

    private final Meter meter = new Meter(false);
    private long sentUntil = NEVER;

    private long lostFrom = NEVER;

    /** Returns the radio to give a relay with these options, which get a listener. */
    public static Radio attach(Radio radio, Frame frame, RelayOptions options, RecorderOutputs outputs) {
        Recorder recorder = new Recorder(radio, frame, outputs);
        options.addListener(recorder);
        return recorder;
    }

    Recorder(Radio radio, Frame frame, RecorderOutputs destination) {
        super(radio);
        live = destination.live();
        keepsReceived = destination.received() != null;
        turnSamples = frame.turnSamples();
        antennas = radio.info().antennas();
        messageSamples = MESSAGE_BYTES / (antennas * SampleFormat.CF32.bytes());
        widened = new SampleBlock(
                antennas, radio.info().format() == SampleFormat.CF32 ? 0 : messageSamples, SampleFormat.CF32);
        int bytes = (live ? LIVE_QUEUE_BYTES : REPLAY_QUEUE_BYTES) + RingBufferDescriptor.TRAILER_LENGTH;
        // The queue for many writers never blocks one, but its reader has to clear every byte that it has read.
        queue = live
                ? new ManyToOneRingBuffer(OffHeap.allocate(bytes))
                : new OneToOneRingBuffer(OffHeap.allocate(bytes));
        buffer = queue.buffer();
        writer = new RecordWriter(queue, radio.info(), destination);
    }

    @Override
    public void start(Counters runCounters) {
        counters = runCounters;
        writer.start(runCounters);
        super.start(runCounters);
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        int count = super.receive(block, offset, maxSamples);
        int bytes = keepsReceived ? block.format().bytes() : 0;
        for (int done = 0; done < count; done += messageSamples) {
            int part = Math.min(messageSamples, count - done);
            // Received samples give way first, which leaves room for the answers to those that were kept.
            boolean crowded = live && queue.size() > queue.capacity() / 2;
            int at = crowded
                    ? drop()
                    : claim(QueueMessage.RECEIVED, receivedTime() + done, part, part * antennas * bytes);
            if (at > 0) {
                if (keepsReceived) {
                    Interleaving.join(block, offset + done, part, buffer, at + QueueMessage.BODY);
                }
                queue.commit(at);
            }
        }
        return count;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        super.transmit(block, endOfBurst);
        keepSent(block);
    }

    @Override
    public void transmitAlone(SampleBlock block, int antenna) {
        super.transmitAlone(block, antenna);
        keepSent(block);
    }

    @Override
    public long pollFailedBurst() {
        long failedAt = super.pollFailedBurst();
        if (failedAt != NEVER) {
            post(QueueMessage.FAILURE, sentUntil, failedAt);
        }
        return failedAt;
    }

    @Override
    public void onFrame(long time, Counter outcome) {
        post(QueueMessage.FRAME, time, 0);
    }

    @Override
    public void onUpdate(ChannelUpdate update) {
        BeamWeights weights = RelayUpdate.of(update).weights();
        int at = claim(QueueMessage.SOLUTION, update.time(), 0, WeightsCopy.packedBytes(weights));
        if (at > 0) {
            WeightsCopy.pack(weights, buffer, at + QueueMessage.BODY);
            queue.commit(at);
        }
    }

    /** Writes what is queued and closes the files, then closes the radio. */
    @Override
    public void close() {
        try {
            writer.finish();
        } finally {
            super.close();
        }
    }

    private void keepSent(SampleBlock block) {
        sentUntil = block.time() + block.length();
        for (int done = 0; done < block.length(); done += messageSamples) {
            int part = Math.min(messageSamples, block.length() - done);
            long time = block.time() - turnSamples + done;
            int at = claim(QueueMessage.SENT, time, part, part * antennas * SampleFormat.CF32.bytes());
            if (at < 0) {
                lostFrom = lostFrom == NEVER ? time : lostFrom;
                continue;
            }
            buffer.putLong(at + QueueMessage.LOST_FROM, lostFrom);
            lostFrom = NEVER;
            if (block.format() == SampleFormat.CF32) {
                Interleaving.join(block, done, part, buffer, at + QueueMessage.BODY);
            } else {
                Interleaving.widen(block, done, part, widened, meter);
                Interleaving.join(widened, 0, part, buffer, at + QueueMessage.BODY);
            }
            queue.commit(at);
        }
    }

    private void post(int type, long time, long value) {
        int at = claim(type, time, value, 0);
        if (at > 0) {
            queue.commit(at);
        }
    }

    /** Returns where the message starts, or -1 if a live or an interrupted run had to drop it. */
    private int claim(int type, long time, long value, int bodyBytes) {
        int at = tryClaim(type, QueueMessage.BODY + bodyBytes);
        while (at < 0 && !live && !Thread.currentThread().isInterrupted()) {
            writer.rethrowFailure();
            LockSupport.parkNanos(WAIT_NS);
            at = tryClaim(type, QueueMessage.BODY + bodyBytes);
        }
        if (at < 0) {
            return drop();
        }
        buffer.putLong(at + QueueMessage.TIME, time);
        buffer.putLong(at + QueueMessage.VALUE, value);
        return at;
    }

    private int tryClaim(int type, int bytes) {
        if (live) {
            return queue.tryClaim(type, bytes);
        }
        // Two stages write, but only a claim touches what they share.
        synchronized (queue) {
            return queue.tryClaim(type, bytes);
        }
    }

    private int drop() {
        counters.increment(Counter.RECORDING_DROPS);
        return -1;
    }
}
