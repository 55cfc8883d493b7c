package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * The packets of a file exchange without coding, big-endian. A frame has a control packet, then as many of data as fit.
 *
 * <pre>
 * any:      0: number, or -1 for control, or -2 for filling    4: content, 56 bytes    60: CRC-32 of the rest
 * control:  4: flags    8: size of my file    12: its CRC-32    16: CRC-32 of your file
 *           20: the first packet of yours that I lack    24: a bit for each of the 288 from there, set if I have it
 * </pre>
 */
final class Packet {
    static final int BYTES = 64;
    static final int DATA_BYTES = 56;
    static final int CONTROL = -1;
    static final int FILLING = -2;
    static final int WINDOW = 288;

    static final int CONTENT = 4;
    static final int FLAGS = 4;
    static final int OWN_SIZE = 8;
    static final int OWN_CRC = 12;
    static final int PARTNER_CRC = 16;
    static final int FIRST_LACKING = 20;
    static final int BITMAP = 24;

    static final int OFFERS_FILE = 1;
    static final int TAKES_FILE = 2;
    static final int FINISHED = 4;

    private Packet() {}

    static int countFor(long fileBytes) {
        return (int) ((fileBytes + DATA_BYTES - 1) / DATA_BYTES);
    }

    static ByteBuffer numbered(int number) {
        return ByteBuffer.allocate(BYTES).putInt(0, number);
    }

    /** Seals a packet with its CRC, and writes it as bits into a place of the frame. */
    static void write(ByteBuffer packet, byte[] bits, int place) {
        Checked.write(packet, bits, 8 * BYTES * place);
    }

    /** Nothing if the CRC fails. */
    static Optional<ByteBuffer> read(byte[] bits, int place) {
        return Checked.read(bits, 8 * BYTES * place, BYTES);
    }
}
