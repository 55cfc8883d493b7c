package org.twrelay.bridge.internal.terminal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileExchangeTest {
    private static final int FRAME_BITS = 6 * 8 * Packet.BYTES + 100;

    private final Random random = new Random(1);

    @TempDir
    Path folder;

    private Path file(String name, int bytes) throws IOException {
        byte[] content = new byte[bytes];
        random.nextBytes(content);
        return Files.write(folder.resolve(name), content);
    }

    private void carry(FileExchange from, FileExchange to, double bitErrorRate) {
        byte[] bits = new byte[FRAME_BITS];
        from.fill(bits);
        IntStream.range(0, bits.length)
                .filter(j -> random.nextDouble() < bitErrorRate)
                .forEach(j -> bits[j] ^= 1);
        to.accept(bits);
    }

    private void exchange(FileExchange one, FileExchange other, int frames, double bitErrorRate) {
        for (int frame = 0; frame < frames && !(one.isFinished() && other.isFinished()); frame++) {
            carry(one, other, bitErrorRate);
            carry(other, one, bitErrorRate);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 56, 30_001})
    void filesArriveIntactThroughBitErrors(int bytes) throws IOException {
        try (FileExchange one = new FileExchange(file("a", bytes), folder.resolve("got b"));
                FileExchange other = new FileExchange(file("b", 5000), folder.resolve("got a"))) {
            exchange(one, other, 2000, 1e-3);
            assertThat(one.isFinished()
                            && one.finish().isComplete()
                            && other.finish().isComplete())
                    .isTrue();
        }
        assertThat(folder.resolve("got a")).hasSameBinaryContentAs(folder.resolve("a"));
        assertThat(folder.resolve("got b")).hasSameBinaryContentAs(folder.resolve("b"));
    }

    @Test
    void anExchangeThatIsCutShortNamesExactlyTheLostPackets() throws IOException {
        try (FileExchange sender = new FileExchange(file("a", 56 * 20), null);
                FileExchange receiver = new FileExchange(null, folder.resolve("got"))) {
            carry(receiver, sender, 0);
            carry(sender, receiver, 0);
            byte[] bits = new byte[FRAME_BITS];
            sender.fill(bits);
            bits[3 * 8 * Packet.BYTES + 40] ^= 1;
            receiver.accept(bits);
            Transfer outcome = receiver.finish();
            assertThat(outcome.received().lost()).containsExactly(List.of(7, 7), List.of(10, 19));
            assertThat(outcome.corrupt()).isEqualTo(1);
        }
        assertThat(folder.resolve("got")).doesNotExist();
    }

    @Test
    void onlyWhatWasLostIsSentAgain() throws IOException {
        try (FileExchange sender = new FileExchange(file("a", 56 * 10), null);
                FileExchange receiver = new FileExchange(null, folder.resolve("got"))) {
            carry(sender, receiver, 0);
            carry(receiver, sender, 0);
            sender.fill(new byte[FRAME_BITS]);
            exchange(sender, receiver, 1, 0);
            assertThat(List.of(sender.progress(), receiver.progress())).containsExactly(0.5, 0.0);
            assertThat(sender.isThrough() || receiver.isThrough()).isFalse();
            exchange(sender, receiver, 1, 0);
            assertThat(sender.isThrough() && receiver.isThrough()).isTrue();
            assertThat(sender.finish().repeated()).isEqualTo(5);
        }
    }

    @Test
    void aFileThatNobodyTakesIsGivenUpAfterTwoHundredFrames() throws IOException {
        try (FileExchange sender = new FileExchange(file("a", 100), null);
                FileExchange other = new FileExchange(file("b", 100), null)) {
            carry(other, sender, 0);
            for (int frame = 0; frame < 200; frame++) {
                assertThat(sender.isFinished()).isFalse();
                sender.fill(new byte[FRAME_BITS]);
            }
            assertThat(sender.isFinished()).isTrue();
            assertThat(sender.finish().sent().bytes()).isEqualTo(-1);
            assertThat(sender.finish().isComplete()).isFalse();
        }
    }

    @Test
    void aReceiverThatStartsAgainGetsTheWholeFile() throws IOException {
        try (FileExchange sender = new FileExchange(file("a", 20_000), null)) {
            for (int frames : new int[] {30, 2000}) {
                try (FileExchange receiver = new FileExchange(null, folder.resolve("got"))) {
                    exchange(sender, receiver, frames, 0);
                    assertThat(receiver.finish().isComplete()).isEqualTo(frames > 30);
                }
            }
        }
        assertThat(folder.resolve("got")).hasSameBinaryContentAs(folder.resolve("a"));
    }
}
