package org.twrelay.bridge.internal.terminal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.twrelay.Frame;
import org.twrelay.bridge.Coding;
import org.twrelay.bridge.Modulation;

class FileExchangeTest {
    private static final int FRAME_BITS = 6 * 8 * Packet.BYTES + 100;

    private final Random random = new Random(1);

    @TempDir
    Path folder;

    private Coding coding = Coding.NONE;

    private Link open(@Nullable Path send, @Nullable Path receive) {
        return Link.ofFiles(Frame.pilot(4096, 256, 8, false), Modulation.QPSK, coding, send, receive);
    }

    private static FileSwap files(Link link) {
        return Objects.requireNonNull(link.files);
    }

    private Path file(String name, int bytes) throws IOException {
        byte[] content = new byte[bytes];
        random.nextBytes(content);
        return Files.write(folder.resolve(name), content);
    }

    private void carry(Link from, Link to, double bitErrorRate) {
        byte[] bits = new byte[FRAME_BITS];
        from.payload.fill(bits);
        IntStream.range(0, bits.length)
                .filter(j -> random.nextDouble() < bitErrorRate)
                .forEach(j -> bits[j] ^= 1);
        to.payload.accept(bits);
    }

    private void exchange(Link one, Link other, int frames, double bitErrorRate) {
        for (int frame = 0;
                frame < frames && !(files(one).isFinished() && files(other).isFinished());
                frame++) {
            carry(one, other, bitErrorRate);
            carry(other, one, bitErrorRate);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, NONE", "1, NONE", "56, NONE", "30001, NONE", "0, AUTO", "1, AUTO", "1456, AUTO", "30001, AUTO"})
    void filesArriveIntactThroughBitErrors(int bytes, Coding coding) throws IOException {
        this.coding = coding;
        try (Link one = open(file("a", bytes), folder.resolve("got b"));
                Link other = open(file("b", 5000), folder.resolve("got a"))) {
            exchange(one, other, 2000, coding == Coding.NONE ? 1e-3 : 2e-4);
            assertThat(other.meter.deliveredBits()).isEqualTo(8L * bytes);
            assertThat(files(one).isFinished()
                            && files(one).finish().isComplete()
                            && files(other).finish().isComplete())
                    .isTrue();
        }
        assertThat(folder.resolve("got a")).hasSameBinaryContentAs(folder.resolve("a"));
        assertThat(folder.resolve("got b")).hasSameBinaryContentAs(folder.resolve("b"));
    }

    @Test
    void anExchangeThatIsCutShortNamesExactlyTheLostPackets() throws IOException {
        try (Link sender = open(file("a", 56 * 20), null);
                Link receiver = open(null, folder.resolve("got"))) {
            carry(receiver, sender, 0);
            carry(sender, receiver, 0);
            byte[] bits = new byte[FRAME_BITS];
            sender.payload.fill(bits);
            bits[3 * 8 * Packet.BYTES + 40] ^= 1;
            receiver.payload.accept(bits);
            Transfer outcome = files(receiver).finish();
            assertThat(outcome.received().lost()).containsExactly(List.of(7, 7), List.of(10, 19));
            assertThat(outcome.corrupt()).isEqualTo(1);
        }
        assertThat(folder.resolve("got")).doesNotExist();
    }

    @Test
    void onlyWhatWasLostIsSentAgain() throws IOException {
        try (Link sender = open(file("a", 56 * 10), null);
                Link receiver = open(null, folder.resolve("got"))) {
            carry(sender, receiver, 0);
            carry(receiver, sender, 0);
            sender.payload.fill(new byte[FRAME_BITS]);
            exchange(sender, receiver, 1, 0);
            assertThat(List.of(files(sender).progress(), files(receiver).progress()))
                    .containsExactly(0.5, 0.0);
            assertThat(files(sender).isThrough() || files(receiver).isThrough()).isFalse();
            exchange(sender, receiver, 1, 0);
            assertThat(files(sender).isThrough() && files(receiver).isThrough()).isTrue();
            assertThat(files(sender).finish().repeated()).isEqualTo(5);
        }
    }

    @Test
    void aFileThatNobodyTakesIsGivenUpAfterTwoHundredFrames() throws IOException {
        try (Link sender = open(file("a", 100), null);
                Link other = open(file("b", 100), null)) {
            carry(other, sender, 0);
            for (int frame = 0; frame < 200; frame++) {
                assertThat(files(sender).isFinished()).isFalse();
                sender.payload.fill(new byte[FRAME_BITS]);
            }
            assertThat(files(sender).isFinished()).isTrue();
            assertThat(files(sender).finish().sent().bytes()).isEqualTo(-1);
            assertThat(files(sender).finish().isComplete()).isFalse();
        }
    }

    @Test
    void aCodedSenderThatStartsAgainGoesOnWhereItWas() throws IOException {
        coding = Coding.AUTO;
        Path sent = file("a", 20_000);
        try (Link receiver = open(null, folder.resolve("got"))) {
            for (int run = 0; run < 2; run++) {
                assertThat(files(receiver).isThrough()).isFalse();
                try (Link sender = open(sent, null)) {
                    exchange(sender, receiver, 35, 0);
                }
            }
            assertThat(files(receiver).finish().isComplete()).isTrue();
        }
        assertThat(folder.resolve("got")).hasSameBinaryContentAs(sent);
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "AUTO"})
    void aReceiverThatStartsAgainGetsTheWholeFile(Coding coding) throws IOException {
        this.coding = coding;
        try (Link sender = open(file("a", 20_000), null)) {
            for (int frames : new int[] {30, 2000}) {
                try (Link receiver = open(null, folder.resolve("got"))) {
                    exchange(sender, receiver, frames, 0);
                    assertThat(files(receiver).finish().isComplete()).isEqualTo(frames > 30);
                }
            }
        }
        assertThat(folder.resolve("got")).hasSameBinaryContentAs(folder.resolve("a"));
    }
}
