package org.twrelay.bridge.internal.terminal.link;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Optional;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.terminal.link.Transfer.Delivery;
import org.twrelay.bridge.internal.terminal.phy.Payload;

/**
 * Swaps files with the other terminal. Each side says in every frame which packets it has, and sends round and round
 * those that the other lacks, so either may start first or start again. The terminal's thread owns it.
 */
public final class FileExchange implements Payload, AutoCloseable {
    /** A control packet and one of data. */
    public static final int LEAST_BITS = 2 * 8 * Packet.BYTES;
    /** The largest power of two that the control packet's signed size holds. */
    static final int MAX_FILE_BYTES = 1 << 30;

    // The frames to stay on once all is through, so that the other side hears so: many, or few once it has said so too.
    // They are choices between the wait and the longest fade that the news must outlast.
    private static final int LINGER_FRAMES = 200;
    private static final int FAREWELL_FRAMES = 10;

    private final @Nullable FileChannel outgoing;
    private final int ownSize;
    private final int ownCrc;
    private final BitSet acknowledged = new BitSet();
    private final BitSet everSent = new BitSet();
    private final @Nullable IncomingFile incoming;
    private int partnerFlags = -1;
    private int cursor;
    private long repeated;
    private long corrupt;
    private int lingered;

    public FileExchange(@Nullable Path send, @Nullable Path receive) {
        try {
            if (send != null
                    && Files.exists(send)
                    && (!Files.isRegularFile(send) || Files.size(send) > MAX_FILE_BYTES)) {
                throw new InputException(send + " is not a regular file of up to 1 GiB; send one that is");
            }
            ownSize = send == null ? 0 : (int) Files.size(send);
            ownCrc = send == null ? 0 : IncomingFile.crcOf(send);
            outgoing = send == null ? null : FileChannel.open(send);
        } catch (IOException e) {
            throw Messages.unreadable(String.valueOf(send), e);
        }
        incoming = receive == null ? null : new IncomingFile(receive);
    }

    @Override
    public void fill(byte[] bits) {
        ByteBuffer control = Packet.numbered(Packet.CONTROL)
                .putInt(
                        Packet.FLAGS,
                        (outgoing == null ? 0 : Packet.OFFERS_FILE)
                                | (incoming == null ? 0 : Packet.TAKES_FILE)
                                | (isThrough() ? Packet.FINISHED : 0))
                .putInt(Packet.OWN_SIZE, ownSize)
                .putInt(Packet.OWN_CRC, ownCrc);
        if (incoming != null) {
            incoming.acknowledge(control);
        }
        Packet.write(control, bits, 0);
        for (int place = 1; place < bits.length / (8 * Packet.BYTES); place++) {
            Packet.write(nextData(), bits, place);
        }
        lingered = isThrough() ? lingered + 1 : 0;
    }

    @Override
    public void accept(byte[] bits) {
        for (int place = 0; place < bits.length / (8 * Packet.BYTES); place++) {
            Optional<ByteBuffer> packet = Packet.read(bits, place);
            if (packet.isEmpty()) {
                corrupt++;
            } else if (packet.get().getInt(0) == Packet.CONTROL) {
                takeControl(packet.get());
            } else if (incoming != null) {
                incoming.take(packet.get());
            }
        }
    }

    public boolean isFinished() {
        return lingered >= lingerFrames();
    }

    /** How long either side stays on once all is through, as far as this one knows. */
    public int lingerFrames() {
        return partnerHas(Packet.FINISHED) ? FAREWELL_FRAMES : LINGER_FRAMES;
    }

    public double progress() {
        double sent = ownSize == 0 ? 1 : (double) acknowledged.cardinality() / Packet.countFor(ownSize);
        return Math.min(sent, incoming == null ? 1 : incoming.progress());
    }

    /** Gives a whole file its name. One that is not whole stays as NAME.partial, with zeros for what is lost. */
    public Transfer finish() {
        Delivery sent = outgoing == null
                ? Delivery.NONE
                : Delivery.of(partnerHas(Packet.TAKES_FILE) ? ownSize : -1, acknowledged);
        return new Transfer(sent, incoming == null ? Delivery.NONE : incoming.finish(), repeated, corrupt);
    }

    @Override
    public void close() {
        CloseHelper.closeAll(outgoing, incoming);
    }

    private boolean partnerHas(int flag) {
        return partnerFlags >= 0 && (partnerFlags & flag) != 0;
    }

    /** Whether nothing is left to do in either direction. */
    public boolean isThrough() {
        boolean sent = !partnerHas(Packet.TAKES_FILE) || acknowledged.nextClearBit(0) >= Packet.countFor(ownSize);
        return partnerFlags >= 0
                && sent
                && (incoming == null || !partnerHas(Packet.OFFERS_FILE) || incoming.progress() == 1);
    }

    private void takeControl(ByteBuffer control) {
        partnerFlags = control.getInt(Packet.FLAGS) & 0xFF;
        if (incoming != null && partnerHas(Packet.OFFERS_FILE)) {
            incoming.expect(control.getInt(Packet.OWN_SIZE), control.getInt(Packet.OWN_CRC));
        }
        int packets = Packet.countFor(ownSize);
        int firstLacking = Math.max(0, Math.min(packets, control.getInt(Packet.FIRST_LACKING)));
        // Taken afresh each time, since the other side may have started again with nothing.
        acknowledged.clear();
        if (control.getInt(Packet.PARTNER_CRC) == ownCrc) {
            acknowledged.set(0, firstLacking);
            BitSet.valueOf(control.slice(Packet.BITMAP, Packet.WINDOW / 8)).stream()
                    .filter(bit -> firstLacking + bit < packets)
                    .forEach(bit -> acknowledged.set(firstLacking + bit));
        }
    }

    private ByteBuffer nextData() {
        int first = acknowledged.nextClearBit(0);
        int end = Math.min(Packet.countFor(ownSize), first + Packet.WINDOW);
        if (outgoing == null || first >= end || !partnerHas(Packet.TAKES_FILE)) {
            return Packet.numbered(Packet.FILLING);
        }
        int number = acknowledged.nextClearBit(cursor) < end ? acknowledged.nextClearBit(cursor) : first;
        cursor = number + 1;
        repeated += everSent.get(number) ? 1 : 0;
        everSent.set(number);
        ByteBuffer packet = Packet.numbered(number);
        try {
            outgoing.read(packet.slice(Packet.CONTENT, Packet.DATA_BYTES), (long) number * Packet.DATA_BYTES);
        } catch (IOException e) {
            throw new RelayException("cannot read the file to send: " + Messages.reason(e), e);
        }
        return packet;
    }
}
