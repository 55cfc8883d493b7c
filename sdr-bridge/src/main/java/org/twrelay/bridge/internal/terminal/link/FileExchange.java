package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Optional;
import org.twrelay.bridge.internal.terminal.phy.Payload;

/**
 * Swaps files over frames without coding. Each side says in every frame which packets it has, and sends round and round
 * those that the other lacks, so either may start first or start again. The terminal's thread owns it.
 */
final class FileExchange implements Payload {
    /** A control packet and one of data. */
    static final int LEAST_PACKETS = 2;

    private final FileSwap files;
    private final TrafficMeter meter;
    private final BitSet everSent = new BitSet();
    private int cursor;

    FileExchange(FileSwap files, TrafficMeter meter) {
        this.files = files;
        this.meter = meter;
    }

    @Override
    public void fill(byte[] bits) {
        Packet.write(files.control(), bits, 0);
        for (int place = 1; place < bits.length / (8 * Packet.BYTES); place++) {
            Packet.write(nextData(), bits, place);
        }
        files.countFrame();
    }

    @Override
    public void accept(byte[] bits) {
        for (int place = 0; place < bits.length / (8 * Packet.BYTES); place++) {
            Optional<ByteBuffer> packet = Packet.read(bits, place);
            meter.received(packet.isPresent());
            packet.ifPresent(this::take);
        }
    }

    private void take(ByteBuffer packet) {
        if (packet.getInt(0) != Packet.CONTROL) {
            files.take(packet.getInt(0), packet.slice(Packet.CONTENT, Packet.DATA_BYTES));
            return;
        }
        files.takeOffer(packet);
        int firstLacking = files.takeFirstLacking(packet);
        if (files.isAboutOwnFile(packet)) {
            BitSet.valueOf(packet.slice(Packet.BITMAP, Packet.WINDOW / 8)).stream()
                    .filter(bit -> firstLacking + bit < files.blocks())
                    .forEach(bit -> files.acknowledged.set(firstLacking + bit));
        }
    }

    private ByteBuffer nextData() {
        BitSet acknowledged = files.acknowledged;
        int first = acknowledged.nextClearBit(0);
        int end = Math.min(files.blocksToSend(), first + Packet.WINDOW);
        if (first >= end) {
            return Packet.numbered(Packet.FILLING);
        }
        int number = acknowledged.nextClearBit(cursor) < end ? acknowledged.nextClearBit(cursor) : first;
        cursor = number + 1;
        if (everSent.get(number)) {
            meter.sentAgain();
        }
        everSent.set(number);
        ByteBuffer packet = Packet.numbered(number);
        files.read(number, packet.slice(Packet.CONTENT, Packet.DATA_BYTES));
        return packet;
    }
}
