package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;
import org.twrelay.bridge.internal.terminal.link.Cargo.Message;
import org.twrelay.bridge.internal.terminal.link.StreamPacket.Piece;

/**
 * The sending half of selective repeat. Frames keep their order, so a packet is lost as soon as a later one is
 * acknowledged without it, and nothing else is sent twice.
 */
final class OutgoingStream {
    private record Sent(int packet, Piece piece) {}

    private record Queued(int endOffset, Message message) {}

    private final Cargo cargo;
    private final TrafficMeter meter;
    private final Deque<Sent> inFlight = new ArrayDeque<>();
    private final Queue<Piece> lost = new PriorityQueue<>((a, b) -> Integer.signum(a.offset() - b.offset()));
    private final Deque<Queued> messages = new ArrayDeque<>();
    /** What is left of the latest message. */
    private ByteBuffer unsent = ByteBuffer.allocate(0);

    private int nextOffset;

    OutgoingStream(Cargo cargo, TrafficMeter meter) {
        this.cargo = cargo;
        this.meter = meter;
    }

    int messagesOnTheirWay() {
        return messages.size();
    }

    /** Lost bytes first and then new ones, for a packet in which a single piece could have this many. */
    List<Piece> piecesFor(int packet, int roomBytes) {
        // With no word of a packet for as long as an acknowledgement reaches back, the way back is down.
        acknowledge(packet - Integer.SIZE, 0);
        if (!lost.isEmpty()) {
            meter.sentAgain();
        }
        List<Piece> pieces = new ArrayList<>();
        for (int room = roomBytes; room > 0; ) {
            int most = Math.min(room, StreamPacket.MOST_PIECE_BYTES);
            Piece piece = lost.isEmpty() ? fresh(most) : again(most);
            if (piece.length() == 0) {
                break;
            }
            pieces.add(piece);
            inFlight.add(new Sent(packet, piece));
            room -= piece.length() + StreamPacket.PIECE_HEADER_BYTES;
        }
        return pieces;
    }

    /** Settles all packets up to the latest. Bit i of {@code heard} is set if {@code latest - i} arrived. */
    void acknowledge(int latest, int heard) {
        while (!inFlight.isEmpty() && latest - inFlight.element().packet >= 0) {
            Sent sent = inFlight.remove();
            int age = latest - sent.packet;
            if (age >= Integer.SIZE || (heard >>> age & 1) == 0) {
                lost.add(sent.piece);
            }
        }
        int firstOpen = nextOffset - openBytes();
        while (!messages.isEmpty() && firstOpen - messages.element().endOffset >= 0) {
            cargo.acknowledged(messages.remove().message);
        }
    }

    /** From the first byte that is not acknowledged to the next new one. */
    private int openBytes() {
        return Stream.concat(lost.stream(), inFlight.stream().map(Sent::piece))
                .mapToInt(piece -> nextOffset - piece.offset())
                .max()
                .orElse(0);
    }

    private Piece again(int mostBytes) {
        Piece piece = lost.remove();
        if (piece.length() <= mostBytes) {
            return piece;
        }
        lost.add(piece.part(mostBytes, piece.length()));
        return piece.part(0, mostBytes);
    }

    private Piece fresh(int mostBytes) {
        ByteBuffer bytes = ByteBuffer.allocate(Math.min(mostBytes, MessageLink.WINDOW_BYTES - openBytes()));
        int offset = nextOffset;
        while (bytes.hasRemaining() && (unsent.hasRemaining() || startMessage())) {
            int count = Math.min(bytes.remaining(), unsent.remaining());
            bytes.put(unsent.slice(unsent.position(), count));
            unsent.position(unsent.position() + count);
            nextOffset += count;
        }
        return new Piece(offset, bytes.flip());
    }

    private boolean startMessage() {
        Optional<Message> next = cargo.next();
        next.ifPresent(message -> {
            int length = message.content().limit();
            unsent = ByteBuffer.allocate(MessageLink.FRAMING_BYTES + length)
                    .putShort((short) length)
                    .put((byte) message.kind())
                    .put(message.content().slice(0, length))
                    .flip();
            messages.add(new Queued(nextOffset + unsent.limit(), message));
        });
        return next.isPresent();
    }
}
