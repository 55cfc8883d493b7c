package org.twrelay.bridge.internal.terminal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessageLinkTest {
    private static final int DELAY_FRAMES = 2;

    private final Random random = new Random(1);
    private IntSupplier messageBytes = () -> random.nextInt(1473);
    private IntSupplier frameBits = () -> random.nextInt(324, 16_201);

    /** A terminal that always has more to send. */
    private final class End implements Cargo {
        final List<ByteBuffer> sent = new ArrayList<>();
        final List<ByteBuffer> got = new ArrayList<>();
        final Deque<byte[]> onTheAir = new ArrayDeque<>();
        final MessageLink link = new MessageLink(random.nextInt(1, 1 << 30), this, new TrafficMeter(1));
        int acknowledged;
        int abandoned;

        @Override
        public Optional<Message> next() {
            byte[] content = new byte[messageBytes.getAsInt()];
            random.nextBytes(content);
            sent.add(ByteBuffer.wrap(content));
            return Optional.of(new Message(DATAGRAM, ByteBuffer.wrap(content)));
        }

        @Override
        public void take(Message message) {
            got.add(ByteBuffer.allocate(message.content().limit())
                    .put(message.content())
                    .flip());
        }

        @Override
        public void acknowledged(Message message) {
            acknowledged++;
        }

        @Override
        public void partnerStarted(int messages) {
            abandoned += messages;
        }

        void sendTo(End other, double lostShare) {
            onTheAir.add(new byte[frameBits.getAsInt()]);
            link.fill(onTheAir.getLast());
            if (onTheAir.size() > DELAY_FRAMES) {
                byte[] bits = onTheAir.remove();
                bits[random.nextInt(320)] ^= (byte) (random.nextDouble() < lostShare ? 1 : 0);
                other.link.accept(bits);
            }
        }
    }

    private final End one = new End();
    private final End other = new End();

    private static void play(End a, End b, int frames, double lostThere, double lostBack) {
        for (int frame = 0; frame < frames; frame++) {
            a.sendTo(b, lostThere);
            b.sendTo(a, lostBack);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.1, 0.7})
    void messagesCrossWholeOnceAndInOrderAtAnyRates(double lostShare) {
        play(one, other, 800, lostShare, lostShare);
        assertThat(other.got).hasSizeGreaterThan(100).isEqualTo(one.sent.subList(0, other.got.size()));
        assertThat(one.got).hasSizeGreaterThan(100).isEqualTo(other.sent.subList(0, one.got.size()));
        assertThat(one.acknowledged).isBetween(other.got.size() - 60, other.got.size());
    }

    @Test
    void aLongSilenceEitherWayLosesNothingAndQueuesLittle() {
        play(one, other, 50, 0, 0);
        play(one, other, 300, 0, 1);
        play(one, other, 300, 1, 0);
        assertThat(one.sent.size() - other.got.size()).isLessThan(100);
        play(one, other, 100, 0, 0);
        assertThat(other.got).hasSizeGreaterThan(one.sent.size() - 10).isEqualTo(one.sent.subList(0, other.got.size()));
    }

    @Test
    void framesLargerThanTheWindowAllowsWaitForIt() {
        frameBits = () -> 8 * 100_000;
        play(one, other, 30, 0.2, 0.2);
        assertThat(other.got).hasSizeGreaterThan(400).isEqualTo(one.sent.subList(0, other.got.size()));
    }

    /** The simulator's goodput is counted on the test pattern, so real packets must achieve what that claims. */
    @Test
    void itCarriesWhatTheTestPatternCounts() {
        messageBytes = () -> 1472;
        frameBits = () -> 6480;
        TrafficMeter counted = new TrafficMeter(1);
        new TestPattern(true, counted).accept(new byte[6480]);
        play(one, other, 2000, 0.1, 0.1);
        assertThat(8.0 * 1472 * other.got.size() / (0.9 * 2000 * counted.deliveredBits()))
                .isBetween(0.98, 1.02);
    }

    @Test
    void itCarriesOnWhenThePartnerStartsAgain() {
        play(one, other, 100, 0.1, 0.1);
        int before = one.got.size();
        End again = new End();
        play(one, again, 100, 0.1, 0.1);
        assertThat(one.got.subList(before, one.got.size()))
                .hasSizeGreaterThan(50)
                .isEqualTo(again.sent.subList(0, one.got.size() - before));
        int first = one.sent.indexOf(again.got.get(0));
        assertThat(again.got).hasSizeGreaterThan(50).isEqualTo(one.sent.subList(first, first + again.got.size()));
        assertThat(first).isGreaterThanOrEqualTo(other.got.size());
        IntStream.range(0, 5).forEach(frame -> again.sendTo(one, 0));
        assertThat(one.abandoned).isPositive();
        assertThat(one.acknowledged + one.abandoned).isEqualTo(first + again.got.size());
    }
}
