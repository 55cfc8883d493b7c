package org.twrelay.bridge.internal.uhd;

import java.util.List;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.internal.OffHeap;

/**
 * One of UHD's transmit streamers, which sends timed and padded bursts on some of the antennas, a piece at a time. The
 * transmit stage owns it.
 *
 * <p>The lead zeros share a packet with the first samples. An RFNoC upconverter makes packets as long as the longest
 * that it has seen, and fills each whole before it passes it on, so a jumbo packet after a tiny one can leave the radio
 * dry (axi_rate_change.v). That one packet is copied, and the rest is sent from the caller's memory.
 */
final class TxStream implements AutoCloseable {
    /** UHD's own default, for each packet. */
    private static final double TIMEOUT_SECONDS = 0.1;

    // Offsets of the calls' arguments in native memory.
    private static final int COUNT = 0;
    private static final int METADATA = 8;
    private static final int BUFFERS = 16;

    final int firstAntenna;
    final int packetSamples;
    final BurstLog bursts;

    private final Handle streamer = new Handle(Uhd::uhd_tx_streamer_make, Uhd::uhd_tx_streamer_free);
    private final UnsafeBuffer memory;
    private final long address;
    private final SampleClock clock;
    /** A packet that holds padding, with a row for each of this stream's antennas. */
    private final SampleBlock padded;

    private boolean inBurst;
    private long sentUntil;

    // What is left of the block in hand, counted from its first sample: the lead is before 0, the tail past its length.
    private int next;
    private int end;
    private long blockTime;
    private boolean endsBurst;
    private boolean pending;

    TxStream(Device device, int firstAntenna, int antennas, SampleClock clock, UsrpOptions options) {
        this.firstAntenna = firstAntenna;
        this.clock = clock;
        List<Integer> channels = options.get(UsrpOptions.CHANNELS).subList(firstAntenna, firstAntenna + antennas);
        packetSamples = device.connect(Direction.TX, streamer, channels, options);
        bursts = new BurstLog(antennas);
        memory = OffHeap.allocate(BUFFERS + Long.BYTES * antennas);
        address = memory.addressOffset();
        padded = new SampleBlock(antennas, packetSamples, options.get(UsrpOptions.FORMAT));
    }

    /** Runs the sending code that can run without anything being sent, so that the JIT has seen it. */
    void warmUp(SampleBlock empty) {
        pad(empty, 1);
        prepare(padded, 0, 0, false);
        Uhd.uhd_tx_metadata_free(address + METADATA);
    }

    /** Takes a block in hand, to go out at a time on the device. The zeros apply where it starts or ends a burst. */
    void begin(SampleBlock block, long time, boolean endOfBurst, int leadZeros, int tailZeros) {
        boolean opens = !inBurst && block.length() > 0;
        next = opens ? -leadZeros : 0;
        end = block.length() + (endOfBurst ? tailZeros : 0);
        blockTime = time;
        endsBurst = endOfBurst;
        pending = true;
        if (opens) {
            bursts.opened(time + next, block.time());
        }
    }

    boolean isPending() {
        return pending;
    }

    /** Returns false if the device had no room in time. The burst is then ended, and the rest of the block dropped. */
    boolean sendPiece(SampleBlock block, int mostSamples) {
        boolean inside = next >= 0 && next < block.length();
        int count = inside ? Math.min(mostSamples, block.length() - next) : Math.min(packetSamples, end - next);
        boolean last = next + count == end;
        boolean whole = inside
                ? send(block, firstAntenna, next, count, endsBurst && last)
                : send(pad(block, count), 0, 0, count, endsBurst && last);
        pending = whole && !last;
        if (!whole) {
            endBurst();
        }
        return whole;
    }

    /** Fills a handle with the next message, and says in a byte at an address whether there was one. */
    void receiveMessage(Handle message, double timeoutSeconds, long validAddress) {
        check(Uhd.uhd_tx_streamer_recv_async_msg(streamer.value(), message.address(), timeoutSeconds, validAddress));
    }

    long sentUntil() {
        return sentUntil;
    }

    @Override
    public void close() {
        try {
            endBurst();
        } catch (RelayException deviceGone) {
            // The run has already failed with a better cause, and the handle must still be freed.
        }
        streamer.close();
    }

    private void endBurst() {
        send(padded, 0, 0, 0, true);
    }

    /** The next samples, with zeros where they lie outside the block. */
    private SampleBlock pad(SampleBlock block, int count) {
        padded.clear(0, count);
        int first = Math.max(0, next);
        int bytes = (Math.min(block.length(), next + count) - first) * padded.byteOffset(0, 1);
        for (int m = 0; bytes > 0 && m < padded.antennas(); m++) {
            padded.buffer()
                    .putBytes(
                            padded.byteOffset(m, first - next),
                            block.buffer(),
                            block.byteOffset(firstAntenna + m, first),
                            bytes);
        }
        return padded;
    }

    private boolean send(SampleBlock block, int firstRow, int offset, int count, boolean endOfBurst) {
        if (count == 0 && !(endOfBurst && inBurst)) {
            return true;
        }
        prepare(block, firstRow, offset, endOfBurst);
        int error = Uhd.uhd_tx_streamer_send(
                streamer.value(), address + BUFFERS, count, address + METADATA, TIMEOUT_SECONDS, address + COUNT);
        Uhd.uhd_tx_metadata_free(address + METADATA);
        check(error);
        int sent = (int) memory.getLong(COUNT);
        next += sent;
        sentUntil = blockTime + next;
        inBurst = sent < count ? inBurst || sent > 0 : !endOfBurst;
        return sent == count;
    }

    /** Every send has a time: after a late or missing packet the radio would otherwise send the next at once. */
    private void prepare(SampleBlock block, int firstRow, int offset, boolean endOfBurst) {
        for (int m = 0; m < padded.antennas(); m++) {
            memory.putLong(BUFFERS + Long.BYTES * m, block.address(firstRow + m, offset));
        }
        long time = blockTime + next;
        long seconds = clock.seconds(time);
        // UHD's metadata has no setters, so each send makes its own, on the native heap.
        check(Uhd.uhd_tx_metadata_make(
                address + METADATA,
                Uhd.bool(true),
                seconds,
                clock.fraction(time, seconds),
                Uhd.bool(!inBurst),
                Uhd.bool(endOfBurst)));
    }

    private void check(int error) {
        if (error != 0) {
            throw UhdLibrary.failure("transmit", (out, size) -> Direction.TX.streamError(streamer.value(), out, size));
        }
    }
}
