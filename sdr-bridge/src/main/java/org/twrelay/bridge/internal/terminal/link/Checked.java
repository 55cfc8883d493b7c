package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.zip.CRC32;

/** Bytes that end in the CRC-32 of the others, as a frame's bits: one a byte, the most significant first. */
final class Checked {
    private Checked() {}

    /** Fills in the packet's last four bytes, and writes it from this bit on. */
    static void write(ByteBuffer packet, byte[] bits, int first) {
        packet.putInt(packet.capacity() - Integer.BYTES, crc(packet));
        for (int j = 0; j < 8 * packet.capacity(); j++) {
            bits[first + j] = (byte) (packet.get(j / 8) >> (7 - j % 8) & 1);
        }
    }

    /** Nothing if the CRC fails. */
    static Optional<ByteBuffer> read(byte[] bits, int first, int bytes) {
        byte[] content = new byte[bytes];
        for (int j = 0; j < 8 * bytes; j++) {
            content[j / 8] = (byte) (content[j / 8] << 1 | bits[first + j]);
        }
        ByteBuffer packet = ByteBuffer.wrap(content);
        return packet.getInt(bytes - Integer.BYTES) == crc(packet) ? Optional.of(packet) : Optional.empty();
    }

    private static int crc(ByteBuffer packet) {
        CRC32 crc = new CRC32();
        crc.update(packet.slice(0, packet.capacity() - Integer.BYTES));
        return (int) crc.getValue();
    }
}
