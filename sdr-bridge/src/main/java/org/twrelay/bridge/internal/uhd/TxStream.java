package org.twrelay.bridge.internal.uhd;

import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.internal.OffHeap;

/** Timed bursts on some of the antennas, from the caller's memory. The transmit stage owns it. */
final class TxStream implements AutoCloseable {
    private static final double TIMEOUT_SECONDS = 0.1;

    private static final int REHEARSALS = 500;
    private static final int MOST_EVENTS = 1024;

    private static final int COUNT = 0;
    private static final int CODE = 8;
    private static final int SECONDS = 16;
    private static final int FRACTION = 24;
    private static final int METADATA = 32;
    private static final int BUFFERS = 40;

    /** How much earlier than its time each block is sent. It may change between bursts. */
    int advanceSamples;

    private final Handle streamer = new Handle(Uhd::uhd_tx_streamer_make, Uhd::uhd_tx_streamer_free);
    private final Handle event = new Handle(Uhd::uhd_async_metadata_make, Uhd::uhd_async_metadata_free);
    private final UnsafeBuffer memory;
    private final long address;
    private final SampleClock clock;

    private final int leadZeros;
    private final int tailZeros;
    private final SampleBlock zeros;
    private final int firstAntenna;
    private final int antennas;
    private final BurstLog bursts = new BurstLog();
    private Counters counters = new Counters();
    private boolean inBurst;
    private long sentUntil;
    private long unsentTime = Radio.NEVER;

    TxStream(int firstAntenna, int antennas, SampleClock clock, UsrpOptions options) {
        this.firstAntenna = firstAntenna;
        this.antennas = antennas;
        this.clock = clock;
        advanceSamples = options.get(UsrpOptions.TX_ADVANCE_SAMPLES);
        leadZeros = options.get(UsrpOptions.LEAD_ZEROS);
        tailZeros = options.get(UsrpOptions.TAIL_ZEROS);
        memory = OffHeap.allocate(BUFFERS + Long.BYTES * antennas);
        address = memory.addressOffset();
        int padding = Math.max(leadZeros, tailZeros);
        zeros = new SampleBlock(firstAntenna + antennas, padding, options.get(UsrpOptions.FORMAT));
    }

    Handle streamer() {
        return streamer;
    }

    void countIn(Counters runCounters) {
        counters = runCounters;
    }

    /** Runs all of the sending code that can run without anything being sent, so that the JIT has seen it. */
    void rehearse() {
        for (int k = 0; k < REHEARSALS; k++) {
            transmit(zeros, false, 0);
            prepare(zeros, k, false);
            Uhd.uhd_tx_metadata_free(address + METADATA);
            pollFailure(0);
        }
    }

    /** Pads the burst with at most {@code mostZeros} at each end. */
    void transmit(SampleBlock block, boolean endOfBurst, int mostZeros) {
        long time = block.time() - advanceSamples;
        int lead = inBurst || block.length() == 0 ? 0 : Math.min(mostZeros, leadZeros);
        int tail = endOfBurst ? Math.min(mostZeros, tailZeros) : 0;
        if (!inBurst && block.length() > 0) {
            bursts.opened(time - lead, block.time());
        }
        boolean whole = (lead == 0 || send(zeros, time - lead, lead, false))
                && send(block, time, block.length(), endOfBurst && tail == 0)
                && (tail == 0 || send(zeros, time + block.length(), tail, true));
        if (!whole) {
            counters.increment(Counter.SEND_TIMEOUTS);
            unsentTime = block.time();
            // After a short send, the end of the burst has not gone out.
            send(zeros, sentUntil, 0, true);
        }
    }

    /** Reads the device's messages until one shows that a burst failed, and returns a time in that burst, or NEVER. */
    long pollFailure(double timeoutSeconds) {
        long failed = unsentTime == Radio.NEVER ? bursts.nextFailed() : unsentTime;
        unsentTime = Radio.NEVER;
        for (int events = 0; failed == Radio.NEVER && events < MOST_EVENTS && takeEvent(timeoutSeconds); events++) {
            Uhd.uhd_async_metadata_event_code(event.value(), address + CODE);
            int code = memory.getInt(CODE);
            Counter cause = causeOf(code);
            if (cause != null) {
                counters.increment(cause);
                bursts.failedAt(eventTime());
                failed = bursts.nextFailed();
            } else if (code == Abi.UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK && eventHasTime()) {
                bursts.acknowledgedAt(eventTime());
            } else if (code != Abi.UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK) {
                // A SoapySDR device that has no such messages answers every poll at once with one of another kind.
                break;
            }
        }
        return failed;
    }

    @Override
    public void close() {
        if (inBurst && streamer.value() != 0) {
            try {
                send(zeros, sentUntil, 0, true);
            } catch (RelayException deviceGone) {
                // The run has already failed with a better cause, and the handles must still be freed.
            }
        }
        streamer.close();
        event.close();
    }

    /** Every send has a time: after a late or missing packet the radio would otherwise send the next at once. */
    private boolean send(SampleBlock block, long time, int count, boolean endOfBurst) {
        if (count == 0 && !(endOfBurst && inBurst)) {
            return true;
        }
        prepare(block, time, endOfBurst);
        int error = Uhd.uhd_tx_streamer_send(
                streamer.value(), address + BUFFERS, count, address + METADATA, TIMEOUT_SECONDS, address + COUNT);
        Uhd.uhd_tx_metadata_free(address + METADATA);
        check(error);
        long sent = memory.getLong(COUNT);
        sentUntil = time + sent;
        inBurst = sent < count ? inBurst || sent > 0 : !endOfBurst;
        return sent == count;
    }

    private void prepare(SampleBlock block, long time, boolean endOfBurst) {
        for (int k = 0; k < antennas; k++) {
            memory.putLong(BUFFERS + Long.BYTES * k, block.address(firstAntenna + k, 0));
        }
        long seconds = clock.seconds(time);
        // UHD's metadata has no setters, so each send makes its own, on the native heap.
        check(Uhd.uhd_tx_metadata_make(
                address + METADATA,
                flag(true),
                seconds,
                clock.fraction(time, seconds),
                flag(!inBurst),
                flag(endOfBurst)));
    }

    private boolean takeEvent(double timeoutSeconds) {
        check(Uhd.uhd_tx_streamer_recv_async_msg(streamer.value(), event.address(), timeoutSeconds, address + CODE));
        return memory.getByte(CODE) != 0;
    }

    private boolean eventHasTime() {
        Uhd.uhd_async_metadata_has_time_spec(event.value(), address + CODE);
        return memory.getByte(CODE) != 0;
    }

    private long eventTime() {
        if (!eventHasTime()) {
            return sentUntil;
        }
        Uhd.uhd_async_metadata_time_spec(event.value(), address + SECONDS, address + FRACTION);
        return clock.toSamples(memory.getLong(SECONDS), memory.getDouble(FRACTION));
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

    private static byte flag(boolean value) {
        return (byte) (value ? 1 : 0);
    }

    private void check(int error) {
        if (error != 0) {
            throw UhdLibrary.failure("transmit", (out, size) -> Direction.TX.streamError(streamer.value(), out, size));
        }
    }
}
