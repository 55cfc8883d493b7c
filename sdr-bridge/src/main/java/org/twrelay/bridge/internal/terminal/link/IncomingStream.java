package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;

/** The receiving half of selective repeat: puts the stream's pieces in order, and cuts it into messages. */
final class IncomingStream {
    private static final int MASK = MessageLink.WINDOW_BYTES - 1;

    private final Cargo cargo;
    private final byte[] window = new byte[MessageLink.WINDOW_BYTES];
    private final boolean[] arrived = new boolean[window.length];
    private final ByteBuffer message = ByteBuffer.allocate(MessageLink.FRAMING_BYTES + 0xFFFF);
    private int nextOffset;

    IncomingStream(Cargo cargo) {
        this.cargo = cargo;
    }

    void take(StreamPacket.Piece piece) {
        for (int j = 0; j < piece.length(); j++) {
            int offset = piece.offset() + j;
            // What lies behind the window has come before.
            if (Integer.compareUnsigned(offset - nextOffset, window.length) < 0) {
                window[offset & MASK] = piece.bytes().get(j);
                arrived[offset & MASK] = true;
            }
        }
        for (; arrived[nextOffset & MASK]; nextOffset++) {
            arrived[nextOffset & MASK] = false;
            append(window[nextOffset & MASK]);
        }
    }

    private void append(byte next) {
        int length = message.put(next).position() - MessageLink.FRAMING_BYTES;
        if (length == Short.toUnsignedInt(message.getShort(0))) {
            cargo.take(new Cargo.Message(message.get(Short.BYTES), message.slice(MessageLink.FRAMING_BYTES, length)));
            message.clear();
        }
    }
}
