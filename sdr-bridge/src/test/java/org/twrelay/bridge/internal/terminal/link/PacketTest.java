package org.twrelay.bridge.internal.terminal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PacketTest {
    /** The CRC is zlib's of the first 60 bytes. */
    @Test
    void aPacketIsBigEndianAndEndsInItsCrc() {
        byte[] bits = new byte[1024];
        Packet.write(Packet.numbered(258).put(Packet.CONTENT, (byte) 0x80), bits, 1);
        String text = IntStream.range(512, 1024)
                .mapToObj(j -> String.valueOf(bits[j]))
                .collect(Collectors.joining());
        assertThat(new BigInteger(text, 2).toString(16)).isEqualTo("10280" + "00".repeat(55) + "6e81fbdb");
        assertThat(Packet.read(bits, 1).orElseThrow().getInt(0)).isEqualTo(258);
        assertThat(Packet.read(bits, 0)).isEmpty();

        for (int j = 512; j < 1024; j++) {
            bits[j] ^= 1;
            assertThat(Packet.read(bits, 1)).isEmpty();
            bits[j] ^= 1;
        }
    }
}
