package org.twrelay.bridge.internal.uhd;

import org.agrona.CloseHelper;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.internal.OffHeap;

/**
 * A device's transmit streams, one for all antennas or one for each, and the messages that come back about their
 * bursts. The transmit stage owns it.
 *
 * <p>A B210's streams are not independent. Their packets pass one FIFO in order, behind which a channel holds only
 * about 5,120 samples (b200_core.v, radio_legacy.v), so they take turns, a packet each. Their messages come through one
 * queue, to whichever stream asks first, and name a frontend (b200_io_impl.cpp).
 */
final class Transmitter implements AutoCloseable {
    /** The default tail. Calibration pilots are close together, and more would deafen an antenna to the next. */
    private static final int MOST_ZEROS_ALONE = 48;
    /** A choice: how long the device may take to report on the last burst, which each run's end waits for. */
    private static final double FLUSH_SECONDS = 0.05;
    /** Over the 200 calls after which HotSpot first compiles a method. */
    private static final int WARM_UP_CALLS = 500;
    /** Over the 1,000 that UHD queues, so that only a device that never stops is cut short. */
    private static final int MOST_MESSAGES = 1024;
    /** A choice: over half a sample, so that the timing does not flutter between two. */
    private static final double LEAST_CORRECTION_SAMPLES = 0.75;

    // Offsets of the calls' results in native memory.
    private static final int RESULT = 0;
    private static final int FRACTION = 8;

    private final UnsafeBuffer memory = OffHeap.allocate(FRACTION + Double.BYTES);
    private final long address = memory.addressOffset();
    private final TxStream[] streams;
    private final Handle message;
    private final SampleClock clock;
    private final int antennasPerStream;
    private final boolean sharesQueues;
    /** Where they share: the frontend of the first antenna, 0 for A and 1 for B. */
    private final int firstFrontend;

    private final int leadZeros;
    private final int tailZeros;
    private final boolean findsAdvance;
    /** How much earlier than its time each block is sent. It may change between bursts. */
    private int advanceSamples;

    private Counters counters = new Counters();
    private long unsentTime = Radio.NEVER;
    private double pollSeconds;

    Transmitter(Device device, SampleClock clock, UsrpOptions options) {
        this.clock = clock;
        int antennas = options.get(UsrpOptions.CHANNELS).size();
        antennasPerStream = options.get(UsrpOptions.SEPARATE_BURSTS) ? 1 : antennas;
        sharesQueues = device.family() == Family.B2XX && antennas == 2;
        int crossed = options.get(UsrpOptions.SUBDEVICES).strip().startsWith("A:B") ? 1 : 0;
        firstFrontend = options.get(UsrpOptions.CHANNELS).get(0) ^ crossed;
        leadZeros = options.get(UsrpOptions.LEAD_ZEROS);
        tailZeros = options.get(UsrpOptions.TAIL_ZEROS);
        advanceSamples = options.get(UsrpOptions.TX_ADVANCE_SAMPLES);
        findsAdvance = advanceSamples == 0;
        streams = new TxStream[antennas / antennasPerStream];
        message = new Handle(Uhd::uhd_async_metadata_make, Uhd::uhd_async_metadata_free);
        try {
            for (int k = 0; k < streams.length; k++) {
                streams[k] = new TxStream(device, k * antennasPerStream, antennasPerStream, clock, options);
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    int streams() {
        return streams.length;
    }

    int packetSamples() {
        return streams[0].packetSamples;
    }

    void countIn(Counters runCounters) {
        counters = runCounters;
    }

    /** Runs the code that can run without anything being sent, so that the JIT has seen it. */
    void warmUp(SampleBlock empty) {
        for (int k = 0; k < WARM_UP_CALLS; k++) {
            transmit(empty, false);
            streams[0].warmUp(empty);
            pollFailure();
        }
    }

    void transmit(SampleBlock block, boolean endOfBurst) {
        for (TxStream stream : streams) {
            stream.begin(block, block.time() - advanceSamples, endOfBurst, leadZeros, tailZeros);
        }
        finish(block);
    }

    void transmitAlone(SampleBlock block, int antenna) {
        if (antennasPerStream > 1) {
            throw new RelayException("one antenna can send alone only on a USRP opened with separate bursts");
        }
        int lead = Math.min(MOST_ZEROS_ALONE, leadZeros);
        streams[antenna].begin(block, block.time() - advanceSamples, true, lead, Math.min(MOST_ZEROS_ALONE, tailZeros));
        finish(block);
    }

    /** Reads the device's messages until one shows that a burst failed, and returns a time in that burst, or NEVER. */
    long pollFailure() {
        long failed = unsentTime;
        unsentTime = Radio.NEVER;
        for (int k = 0; failed == Radio.NEVER && k < streams.length; k++) {
            failed = streams[k].bursts.nextFailed();
        }
        for (int k = 0; failed == Radio.NEVER && k < streams.length; k++) {
            failed = readMessages(streams[k]);
            pollSeconds = 0;
        }
        return failed;
    }

    /** Makes the next poll wait for the news of the last burst. */
    void flush() {
        pollSeconds = FLUSH_SECONDS;
    }

    double cancelDelay(double lateSamples) {
        double delay = advanceSamples + lateSamples;
        if (findsAdvance && Math.abs(lateSamples) > LEAST_CORRECTION_SAMPLES) {
            advanceSamples = (int) Math.round(delay);
        }
        return delay;
    }

    @Override
    public void close() {
        CloseHelper.closeAll(streams);
        message.close();
    }

    /** Lets the streams take turns until none has any of the block left. */
    private void finish(SampleBlock block) {
        int mostSamples = sharesQueues && streams.length > 1 ? packetSamples() : Integer.MAX_VALUE;
        boolean pending = true;
        while (pending) {
            pending = false;
            for (TxStream stream : streams) {
                if (stream.isPending() && !stream.sendPiece(block, mostSamples)) {
                    counters.increment(Counter.SEND_TIMEOUTS);
                    unsentTime = block.time();
                }
                pending |= stream.isPending();
            }
        }
    }

    private long readMessages(TxStream asked) {
        long failed = Radio.NEVER;
        for (int k = 0; failed == Radio.NEVER && k < MOST_MESSAGES && takeMessage(asked); k++) {
            Uhd.uhd_async_metadata_event_code(message.value(), address + RESULT);
            int code = memory.getInt(RESULT);
            Counter cause = causeOf(code);
            if (cause == null && code != Abi.UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK) {
                // A SoapySDR device that has no such messages answers every poll at once with one of another kind.
                break;
            }
            int antenna = messageAntenna(asked);
            TxStream stream = streams[antenna / antennasPerStream];
            long time = messageTime();
            if (cause != null) {
                counters.increment(cause);
                stream.bursts.failedAt(antenna - stream.firstAntenna, time == Radio.NEVER ? stream.sentUntil() : time);
                failed = stream.bursts.nextFailed();
            } else if (time != Radio.NEVER) {
                stream.bursts.acknowledgedAt(antenna - stream.firstAntenna, time);
            }
        }
        return failed;
    }

    private boolean takeMessage(TxStream stream) {
        stream.receiveMessage(message, pollSeconds, address + RESULT);
        return memory.getByte(RESULT) != 0;
    }

    private int messageAntenna(TxStream asked) {
        Uhd.uhd_async_metadata_channel(message.value(), address + RESULT);
        long channel = memory.getLong(RESULT);
        if (sharesQueues) {
            return channel == firstFrontend ? 0 : 1;
        }
        // A B210 that uses only its second frontend names a channel that its stream does not have.
        return asked.firstAntenna + (channel >= 0 && channel < antennasPerStream ? (int) channel : 0);
    }

    private long messageTime() {
        Uhd.uhd_async_metadata_has_time_spec(message.value(), address + RESULT);
        if (memory.getByte(RESULT) == 0) {
            return Radio.NEVER;
        }
        Uhd.uhd_async_metadata_time_spec(message.value(), address + RESULT, address + FRACTION);
        return clock.toSamples(memory.getLong(RESULT), memory.getDouble(FRACTION));
    }

    private static @Nullable Counter causeOf(int eventCode) {
        return switch (eventCode) {
            case Abi.UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR -> Counter.LATE_PACKETS;
            case Abi.UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW, Abi.UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW_IN_PACKET ->
                Counter.UNDERFLOWS;
            case Abi.UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR, Abi.UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR_IN_BURST ->
                Counter.PACKETS_DROPPED;
            default -> null;
        };
    }
}
