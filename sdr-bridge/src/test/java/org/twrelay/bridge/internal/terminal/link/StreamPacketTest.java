package org.twrelay.bridge.internal.terminal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.twrelay.bridge.internal.terminal.link.StreamPacket.Piece;

class StreamPacketTest {
    private final Random random = new Random(1);

    @TempDir
    Path folder;

    private ByteBuffer randomBytes(int count) {
        byte[] bytes = new byte[count];
        random.nextBytes(bytes);
        return ByteBuffer.wrap(bytes);
    }

    /** The vector of docs/frame.md, with zlib's CRC. */
    @Test
    void itsBytesAreThoseOfTheManual() {
        Piece datagram = new Piece(0, ByteBuffer.wrap(new byte[] {0, 2, Cargo.DATAGRAM, 'h', 'i'}));
        StreamPacket packet = new StreamPacket(0xA1, 0xB2, 7, 5, 0b1101, List.of(datagram));
        byte[] bits = new byte[324];
        packet.write(bits);
        assertThat(HexFormat.of()
                        .formatHex(Checked.read(bits, 0, 40).orElseThrow().array()))
                .isEqualTo("000000a1000000b200000007000000050000000d" + "000000000005" + "0002036869"
                        + "0000000000204a78d6");
        assertThat(StreamPacket.read(bits)).contains(packet);
    }

    @Test
    void randomAndDamagedBitsAreRefused() {
        for (int trial = 0; trial < 2000; trial++) {
            byte[] bits = new byte[random.nextInt(2000)];
            assertThat(StreamPacket.read(bits)).isEmpty();
            int room = bits.length / 8 - StreamPacket.OVERHEAD_BYTES;
            if (room > 0) {
                Piece piece = new Piece(random.nextInt(), randomBytes(1 + random.nextInt(room)));
                StreamPacket packet = new StreamPacket(1, 2, random.nextInt(), 3, random.nextInt(), List.of(piece));
                packet.write(bits);
                assertThat(StreamPacket.read(bits)).contains(packet);
                random.ints(0, bits.length / 8 * 8)
                        .distinct()
                        .limit(1 + random.nextInt(200))
                        .forEach(j -> bits[j] ^= 1);
                assertThat(StreamPacket.read(bits)).isEmpty();
            }
        }
    }

    /** Somebody's own terminal may put anything under a right CRC. */
    @Test
    void nonsenseWithARightCrcDoesNoLastingHarm() throws IOException {
        Path sent = Files.write(folder.resolve("sent"), randomBytes(5000).array());
        TrafficMeter meter = new TrafficMeter(1);
        try (FileSwap files = new FileSwap(sent, null, meter);
                FileSwap partnerFiles = new FileSwap(null, folder.resolve("got"), meter)) {
            MessageLink link = new MessageLink(1, new FileCargo(files), meter);
            byte[] bits = new byte[8 * 200];
            for (int trial = 0; trial < 5000; trial++) {
                ByteBuffer packet = randomBytes(200).putInt(0, 2 + trial / 50).putInt(4, 1);
                if (random.nextBoolean()) {
                    packet.putInt(12, trial + random.nextInt(-40, 4));
                    packet.putInt(20, random.nextInt(-50, 300)).putShort(24, (short) random.nextInt(180));
                    packet.putLong(Math.min(190, 26 + packet.getShort(24)), 0);
                }
                Checked.write(packet, bits, 0);
                link.accept(bits);
                link.fill(bits);
            }
            assertThat(meter.corrupt()).isBetween(2000L, 3000L);

            MessageLink partner = new MessageLink(-1, new FileCargo(partnerFiles), meter);
            for (int frame = 0; frame < 50; frame++) {
                partner.fill(bits);
                link.accept(bits);
                link.fill(bits);
                partner.accept(bits);
            }
            assertThat(files.finish().isComplete() && partnerFiles.finish().isComplete())
                    .isTrue();
        }
        assertThat(folder.resolve("got")).hasSameBinaryContentAs(sent);
    }

    @Test
    void randomMessagesNeverMakeAFileWhole() throws IOException {
        Path sent = Files.write(folder.resolve("sent"), randomBytes(5000).array());
        try (FileSwap files = new FileSwap(sent, folder.resolve("got"), new TrafficMeter(1))) {
            FileCargo cargo = new FileCargo(files);
            for (int trial = 0; trial < 3000; trial++) {
                ByteBuffer content = randomBytes(random.nextInt(130));
                if (content.limit() >= Packet.BITMAP && random.nextBoolean()) {
                    content.putInt(0, random.nextInt(-3, 200)).putInt(Packet.OWN_SIZE, random.nextInt(5000, 9000));
                }
                cargo.take(new Cargo.Message(random.nextInt(-1, 5), content));
                cargo.next().ifPresent(cargo::acknowledged);
            }
            assertThat(files.finish().received().isComplete()).isFalse();
        }
        assertThat(folder.resolve("got")).doesNotExist();
    }
}
