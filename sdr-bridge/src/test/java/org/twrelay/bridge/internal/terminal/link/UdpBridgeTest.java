package org.twrelay.bridge.internal.terminal.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.twrelay.InputException;
import org.twrelay.bridge.Coding;

/** Real sockets, on loopback. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UdpBridgeTest {
    private final Random random = new Random(1);

    private static DatagramSocket socket() throws IOException {
        return new DatagramSocket(0, InetAddress.getLoopbackAddress());
    }

    private static InetSocketAddress addressOf(DatagramSocket socket) {
        return (InetSocketAddress) socket.getLocalSocketAddress();
    }

    private static InetSocketAddress freeAddress() throws IOException {
        try (DatagramSocket socket = socket()) {
            return addressOf(socket);
        }
    }

    private static Datagrams counts(Link link) {
        return link.datagrams().orElseThrow();
    }

    private static void await(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            LockSupport.parkNanos(100_000);
        }
    }

    private void carry(Link from, Link to) {
        byte[] bits = new byte[6480];
        from.payload.fill(bits);
        bits[0] ^= (byte) (random.nextInt(5) == 0 ? 1 : 0);
        to.payload.accept(bits);
    }

    private void exchangeUntil(Link one, Link other, BooleanSupplier done) {
        await(() -> {
            carry(one, other);
            carry(other, one);
            return done.getAsBoolean();
        });
    }

    @Test
    void datagramsCrossWholeAndInOrderAlsoAfterARestart() throws IOException {
        InetSocketAddress in = freeAddress();
        try (DatagramSocket user = socket();
                Link one = Link.ofDatagrams(Coding.AUTO, in, null)) {
            for (int run = 1; run <= 2; run++) {
                InetSocketAddress back = freeAddress();
                try (Link other = Link.ofDatagrams(Coding.AUTO, back, addressOf(user))) {
                    IntStream.range(0, 10).forEach(frame -> carry(other, one));
                    int[] sizes = {1472, 0, 1473, 1, 9000, 700};
                    byte[] content = new byte[9000];
                    random.nextBytes(content);
                    for (int size : sizes) {
                        user.send(new DatagramPacket(content, size, in));
                    }
                    int sent = 4 * run;
                    exchangeUntil(one, other, () -> counts(one).sent() == sent);
                    for (int size : new int[] {1472, 0, 1, 700}) {
                        DatagramPacket got = new DatagramPacket(new byte[2000], 2000);
                        user.receive(got);
                        assertThat(Arrays.copyOf(got.getData(), got.getLength()))
                                .isEqualTo(Arrays.copyOf(content, size));
                        assertThat(got.getSocketAddress()).isEqualTo(back);
                    }
                    assertThat(counts(one)).isEqualTo(new Datagrams(sent, 0, 0, 2L * run, 0, 0));
                    assertThat(counts(other)).isEqualTo(new Datagrams(0, 4, 0, 0, 0, 0));
                    assertThat(other.meter.deliveredBits()).isEqualTo(8 * 2173);
                }
            }
        }
    }

    @Test
    void whatOverflowsTheQueueIsCounted() throws IOException {
        InetSocketAddress in = freeAddress();
        try (DatagramSocket user = socket();
                Link one = Link.ofDatagrams(Coding.AUTO, in, null);
                Link other = Link.ofDatagrams(Coding.AUTO, null, null)) {
            for (int round = 1; round <= 10; round++) {
                for (int k = 0; k < 10; k++) {
                    user.send(new DatagramPacket(new byte[1472], 1472, in));
                }
                // One that is too long shows that the others have been read, so the kernel's buffer never fills.
                user.send(new DatagramPacket(new byte[1473], 1473, in));
                int rounds = round;
                await(() -> counts(one).tooLong() == rounds);
            }
            assertThat(counts(one).overflowed()).isEqualTo(12);
            exchangeUntil(one, other, () -> counts(one).sent() == 88);
            assertThat(counts(other)).isEqualTo(new Datagrams(0, 88, 0, 0, 0, 88));
        }
    }

    @Test
    void aPortInUseAndAPayloadWithoutCodingAreRefused() throws IOException {
        try (DatagramSocket taken = socket()) {
            assertThatThrownBy(() -> Link.ofDatagrams(Coding.AUTO, addressOf(taken), null))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(":" + taken.getLocalPort())
                    .hasMessageContaining("choose a free port");
        }
        assertThatThrownBy(() -> Link.ofDatagrams(Coding.NONE, null, null)).hasMessageContaining("terminal.coding");
    }
}
