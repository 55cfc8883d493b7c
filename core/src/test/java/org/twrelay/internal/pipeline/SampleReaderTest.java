package org.twrelay.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;

/** Each sample's value is its own time. */
class SampleReaderTest {
    /** Consecutive samples or, with a count that is not positive, what the radio returns in their place. */
    private record Packet(long time, int count) {}

    private final Deque<Packet> packets = new ArrayDeque<>();
    private final AtomicBoolean stopping = new AtomicBoolean();
    private final SampleBlock block = new SampleBlock(1, 16, SampleFormat.CF32);

    private final Radio radio = new Radio() {
        private long time;

        @Override
        public RadioInfo info() {
            return new RadioInfo(1, 1e6, SampleFormat.CF32, RadioInfo.Timing.LIVE);
        }

        @Override
        public int receive(SampleBlock to, int offset, int maxSamples) {
            Packet next = packets.isEmpty() ? new Packet(0, END) : packets.pop();
            int count = Math.min(next.count(), maxSamples);
            if (count < next.count()) {
                packets.push(new Packet(next.time() + count, next.count() - count));
            }
            time = next.time();
            IntStream.range(0, count).forEach(n -> to.set(0, offset + n, (float) (time + n), 0));
            return count;
        }

        @Override
        public long receivedTime() {
            return time;
        }

        @Override
        public void transmit(SampleBlock sent, boolean endOfBurst) {
            throw new AssertionError("a reader sends nothing");
        }
    };

    private final SampleReader reader = new SampleReader(radio, 8, stopping);

    private void assertReads(int asked, long time, int length) {
        assertThat(reader.locate()).isEqualTo(time);
        assertThat(reader.fill(block, asked)).isEqualTo(length == asked);
        assertThat(block.time()).isEqualTo(time);
        assertThat(IntStream.range(0, block.length())
                        .mapToLong(n -> (long) block.re(0, n))
                        .toArray())
                .isEqualTo(LongStream.range(time, time + length).toArray());
    }

    @Test
    void packetsOfAnySizeAndTimeoutsBetweenThemMakeWholeBlocks() {
        packets.addAll(List.of(new Packet(100, 3), new Packet(0, 0), new Packet(103, 30)));
        assertReads(16, 100, 16);
        assertReads(5, 116, 5);
        assertThat(reader.ended()).isFalse();
        assertReads(16, 121, 12);
        assertThat(reader.ended()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(longs = {500, 20})
    void aJumpOfTheTimestampsEndsTheBlockAndLosesNothingAfterIt(long after) {
        packets.addAll(List.of(new Packet(100, 4), new Packet(after, 30)));
        assertReads(16, 100, 4);
        assertReads(3, after, 3);
        assertReads(16, after + 3, 16);
    }

    @Test
    void afterALossTheTimeIsUnknownUntilTheRadioGivesIt() {
        packets.addAll(List.of(new Packet(100, 4), new Packet(0, Radio.LOST), new Packet(0, 0), new Packet(900, 9)));
        assertReads(16, 100, 4);
        assertThat(reader.locate()).isEqualTo(Radio.NEVER);
        assertReads(9, 900, 9);
    }

    @Test
    void aStopEndsTheStreamOnlyWhenTheRadioFallsSilent() {
        packets.addAll(List.of(new Packet(100, 6), new Packet(0, 0), new Packet(106, 30)));
        stopping.set(true);
        assertReads(16, 100, 6);
        assertThat(reader.ended()).isTrue();
    }
}
