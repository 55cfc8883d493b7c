package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The one packet that fills a coded frame, big-endian.
 *
 * <pre>
 * 0: my session    4: yours    8: this packet's number    12: your latest that I have    16: a bit for it and 31 before
 * 20: pieces, each with 4 bytes of offset in the stream, 2 of length, and its bytes; then zeros    last 4: CRC-32
 * </pre>
 *
 * @param heard bit i is set if the partner's packet {@code latest - i} has arrived
 */
record StreamPacket(int session, int partnerSession, int number, int latest, int heard, List<Piece> pieces) {
    static final int PIECE_HEADER_BYTES = Integer.BYTES + Short.BYTES;
    static final int MOST_PIECE_BYTES = 0xFFFF;
    /** Of a packet with one piece: five numbers, the piece's header and the CRC. */
    static final int OVERHEAD_BYTES = 6 * Integer.BYTES + PIECE_HEADER_BYTES;

    /** Some bytes of the stream, of which there is at least one. Offsets wrap round. */
    record Piece(int offset, ByteBuffer bytes) {
        int length() {
            return bytes.limit();
        }

        Piece part(int from, int to) {
            return new Piece(offset + from, bytes.slice(from, to - from));
        }
    }

    /** Nothing if the CRC fails, or a piece runs past the end. */
    static Optional<StreamPacket> read(byte[] bits) {
        int size = bits.length / Byte.SIZE;
        return size < OVERHEAD_BYTES
                ? Optional.empty()
                : Checked.read(bits, 0, size).flatMap(StreamPacket::parse);
    }

    void write(byte[] bits) {
        ByteBuffer packet = ByteBuffer.allocate(bits.length / Byte.SIZE);
        packet.putInt(session)
                .putInt(partnerSession)
                .putInt(number)
                .putInt(latest)
                .putInt(heard);
        for (Piece piece : pieces) {
            packet.putInt(piece.offset).putShort((short) piece.length()).put(piece.bytes.duplicate());
        }
        Checked.write(packet, bits, 0);
    }

    private static Optional<StreamPacket> parse(ByteBuffer packet) {
        packet.limit(packet.capacity() - Integer.BYTES);
        List<Piece> pieces = new ArrayList<>();
        StreamPacket parsed = new StreamPacket(
                packet.getInt(), packet.getInt(), packet.getInt(), packet.getInt(), packet.getInt(), pieces);
        while (packet.remaining() > PIECE_HEADER_BYTES) {
            int offset = packet.getInt();
            int length = Short.toUnsignedInt(packet.getShort());
            if (length == 0) {
                break;
            } else if (length > packet.remaining()) {
                return Optional.empty();
            }
            pieces.add(new Piece(offset, packet.slice(packet.position(), length)));
            packet.position(packet.position() + length);
        }
        return Optional.of(parsed);
    }
}
