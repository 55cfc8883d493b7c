package org.twrelay.bridge.internal.uhd;

import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.internal.OffHeap;

/** Continuous reception from all channels, into the caller's memory. The receive stage owns it. */
final class RxStream implements AutoCloseable {
    /** What UHD itself allows when it restarts an RFNoC stream (radio_control_impl.cpp). */
    private static final double START_LEAD_SECONDS = 0.05;
    /** UHD's own default, for each packet. It covers the start's lead. */
    private static final double TIMEOUT_SECONDS = 0.1;
    /** Choices: a silent stream is restarted each 0.8 s, and given up after the third such wait. */
    private static final int FAILURES_UNTIL_RESTART = 8;

    private static final int FAILURES_UNTIL_GONE = 24;
    /** A choice: a restart may step the time back once, but a clock that stands still does so on every read. */
    private static final int MOST_STALLS = 3;
    /** Two crystals of 100 ppm may part by this much, so the estimate of their offset gives way as fast. */
    private static final double CLOCK_TOLERANCE = 200e-6;

    // Offsets of the calls' arguments in native memory.
    private static final int COUNT = 0;
    private static final int CODE = 8;
    private static final int SECONDS = 16;
    private static final int FRACTION = 24;
    private static final int COMMAND = 32;
    private static final int BUFFERS = COMMAND + Abi.STREAM_CMD_BYTES;

    private final Handle streamer = new Handle(Uhd::uhd_rx_streamer_make, Uhd::uhd_rx_streamer_free);
    private final Handle metadata;
    private final int statedPacketSamples;
    private final UnsafeBuffer memory;
    private final long address;
    private final int channels;
    private final SampleClock clock;
    private Counters counters = new Counters();
    private boolean started;
    private int failures;
    private long receivedTime;
    private long nextTime = Radio.NEVER;
    private int stalls;
    private long firstTime;
    /** {@link System#nanoTime} at {@link #firstTime}, by the quickest arrival so far. */
    private volatile long firstNs;

    RxStream(Device device, SampleClock clock, UsrpOptions options) {
        this.clock = clock;
        channels = options.get(UsrpOptions.CHANNELS).size();
        statedPacketSamples = device.connect(Direction.RX, streamer, options.get(UsrpOptions.CHANNELS), options);
        metadata = new Handle(Uhd::uhd_rx_metadata_make, Uhd::uhd_rx_metadata_free);
        memory = OffHeap.allocate(BUFFERS + Long.BYTES * channels);
        address = memory.addressOffset();
    }

    /** On RFNoC this only repeats what was asked for, within the link's MTU (rx_streamer_impl.hpp). */
    int statedPacketSamples() {
        return statedPacketSamples;
    }

    /** Receives a block's worth, a packet at a time, and returns the longest packet, or 0 if none came. */
    int measurePacketSamples(long now, SampleBlock scratch) {
        memory.putLong(COMMAND + Abi.STREAM_CMD_NUM_SAMPS, scratch.capacity());
        command(Abi.UHD_STREAM_MODE_NUM_SAMPS_AND_DONE, now + clock.toSamples(START_LEAD_SECONDS));
        memory.putLong(COMMAND + Abi.STREAM_CMD_NUM_SAMPS, 0);
        int longest = 0;
        int left = scratch.capacity();
        while (left > 0 && read(scratch, 0, left, true) == Abi.UHD_RX_METADATA_ERROR_CODE_NONE && count() > 0) {
            longest = Math.max(longest, count());
            left -= count();
        }
        return longest;
    }

    void countIn(Counters runCounters) {
        counters = runCounters;
    }

    void start(long now) {
        firstTime = now;
        firstNs = System.nanoTime();
        receivedTime = now;
        started = true;
        command(Abi.UHD_STREAM_MODE_START_CONTINUOUS, now + clock.toSamples(START_LEAD_SECONDS));
    }

    int receive(SampleBlock block, int offset, int maxSamples) {
        int code = read(block, offset, maxSamples, false);
        int count = count();
        if (code != Abi.UHD_RX_METADATA_ERROR_CODE_NONE) {
            return recover(code);
        }
        if (count > 0) {
            failures = 0;
            Uhd.uhd_rx_metadata_time_spec(metadata.value(), address + SECONDS, address + FRACTION);
            takeTime(clock.toSamples(memory.getLong(SECONDS), memory.getDouble(FRACTION)), count);
            long lateNs = System.nanoTime() - nanoTimeOf(receivedTime + count);
            long sinceNs = firstNs;
            firstNs = sinceNs + Math.min(lateNs, (long) Math.ceil(CLOCK_TOLERANCE * count * clock.nanosPerSample()));
        }
        return count;
    }

    long receivedTime() {
        return receivedTime;
    }

    long nanoTimeOf(long time) {
        long sinceNs = firstNs;
        return sinceNs + (long) ((time - firstTime) * clock.nanosPerSample());
    }

    @Override
    public void close() {
        if (started && streamer.value() != 0) {
            setCommand(Abi.UHD_STREAM_MODE_STOP_CONTINUOUS, 0);
            // A device that has gone cannot be told, and its handles are freed all the same.
            Uhd.uhd_rx_streamer_issue_stream_cmd(streamer.value(), address + COMMAND);
        }
        streamer.close();
        metadata.close();
    }

    /** Returns the stream's error code. The call succeeds even when the stream does not; only the metadata says so. */
    private int read(SampleBlock block, int offset, int maxSamples, boolean onePacket) {
        for (int m = 0; m < channels; m++) {
            memory.putLong(BUFFERS + Long.BYTES * m, block.address(m, offset));
        }
        check(Uhd.uhd_rx_streamer_recv(
                streamer.value(),
                address + BUFFERS,
                maxSamples,
                metadata.address(),
                TIMEOUT_SECONDS,
                Uhd.bool(onePacket),
                address + COUNT));
        Uhd.uhd_rx_metadata_error_code(metadata.value(), address + CODE);
        return memory.getInt(CODE);
    }

    /** Of the last read. */
    private int count() {
        return (int) memory.getLong(COUNT);
    }

    /**
     * After an overflow a radio restarts on any tick, and times between two samples round both ways. That is no gap.
     */
    private void takeTime(long stamped, int count) {
        boolean follows = nextTime != Radio.NEVER && Math.abs(stamped - nextTime) <= 1;
        if (!follows) {
            Uhd.uhd_rx_metadata_has_time_spec(metadata.value(), address + CODE);
            stalls = nextTime != Radio.NEVER && stamped < nextTime ? stalls + 1 : 0;
            if (memory.getByte(CODE) == 0 || stalls > MOST_STALLS) {
                throw new RelayException(
                        "the radio's samples carry no time, or one that stands still; twrelay needs a radio"
                                + " with timestamps");
            }
        }
        receivedTime = follows ? nextTime : stamped;
        nextTime = receivedTime + count;
    }

    private int recover(int code) {
        if (code == Abi.UHD_RX_METADATA_ERROR_CODE_OVERFLOW) {
            // UHD restarts the stream by itself, and the next timestamp says where.
            Uhd.uhd_rx_metadata_out_of_sequence(metadata.value(), address + CODE);
            counters.increment(memory.getByte(CODE) != 0 ? Counter.PACKETS_DROPPED : Counter.OVERFLOWS);
            return Radio.LOST;
        }
        if (++failures > FAILURES_UNTIL_GONE) {
            throw new RelayException("the radio has stopped sending samples; check its power and its cable");
        }
        boolean timeout = code == Abi.UHD_RX_METADATA_ERROR_CODE_TIMEOUT;
        counters.increment(timeout ? Counter.RECEIVE_TIMEOUTS : Counter.RECEIVE_ERRORS);
        if (timeout ? failures % FAILURES_UNTIL_RESTART == 0 : code != Abi.UHD_RX_METADATA_ERROR_CODE_BAD_PACKET) {
            restart();
        }
        return timeout ? 0 : Radio.LOST;
    }

    /** Samples still on their way need no draining: they carry their times like any others. */
    private void restart() {
        long now = firstTime + (long) ((System.nanoTime() - firstNs) / clock.nanosPerSample());
        command(Abi.UHD_STREAM_MODE_STOP_CONTINUOUS, 0);
        command(
                Abi.UHD_STREAM_MODE_START_CONTINUOUS,
                Math.max(now, receivedTime) + clock.toSamples(failures * START_LEAD_SECONDS));
    }

    private void command(int mode, long time) {
        setCommand(mode, time);
        check(Uhd.uhd_rx_streamer_issue_stream_cmd(streamer.value(), address + COMMAND));
    }

    private void setCommand(int mode, long time) {
        long seconds = clock.seconds(time);
        memory.putInt(COMMAND + Abi.STREAM_CMD_STREAM_MODE, mode);
        memory.putByte(COMMAND + Abi.STREAM_CMD_STREAM_NOW, Uhd.bool(mode == Abi.UHD_STREAM_MODE_STOP_CONTINUOUS));
        memory.putLong(COMMAND + Abi.STREAM_CMD_TIME_SPEC_FULL_SECS, seconds);
        memory.putDouble(COMMAND + Abi.STREAM_CMD_TIME_SPEC_FRAC_SECS, clock.fraction(time, seconds));
    }

    private void check(int error) {
        if (error != 0) {
            throw UhdLibrary.failure("receive", (out, size) -> Direction.RX.streamError(streamer.value(), out, size));
        }
    }
}
