package org.twrelay.bridge.internal.uhd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.bridge.UsrpRadio;

/** The streams outside any relay, on a virtual device whose cables bring each burst back. */
class StreamsTest {
    private static final String CABLED = VirtualUsrp.TYPE + ",clock=stepped,channels=2,loop_gain_db=0";
    /** The stream starts at 50 ms. */
    private static final long FIRST = 50_000;

    private final Counters counters = new Counters();

    @BeforeAll
    static void needsTheModule() {
        VirtualUsrp.assumeBuilt();
    }

    private static UsrpOptions options(String moreArgs) {
        return new UsrpOptions(CABLED + moreArgs, 1e6, 2.4e9, 0, 0).ports("RX2", "TX/RX");
    }

    private UsrpRadio started(UsrpOptions options) {
        UsrpRadio radio = UsrpRadio.open(options);
        radio.start(counters);
        return radio;
    }

    private static SampleBlock burst(long time, int length) {
        SampleBlock block = new SampleBlock(2, length, SampleFormat.SC16);
        IntStream.range(0, length).forEach(n -> block.set(1, n, 0.5f, 0));
        block.setSpan(time, length);
        return block;
    }

    /** Reads up to a time, and returns each time at which the second channel's signal came or went. */
    private static List<Long> edgesUntil(Radio radio, long end) {
        SampleBlock block = new SampleBlock(2, 1000, SampleFormat.SC16);
        List<Long> edges = new ArrayList<>();
        for (long time = 0; time < end; ) {
            int count = radio.receive(block, 0, 1000);
            for (int n = 0; n < count; n++) {
                if (block.re(1, n) > 0.25 != (edges.size() % 2 == 1)) {
                    edges.add(radio.receivedTime() + n);
                }
            }
            time = radio.receivedTime() + count;
        }
        return edges;
    }

    private static List<Long> failures(Radio radio) {
        return LongStream.generate(radio::pollFailedBurst)
                .takeWhile(time -> time != Radio.NEVER)
                .boxed()
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 0", "46, 0, 0", "46, 20, 30"})
    void theAdvanceCancelsTheRadiosDelayWhateverThePadding(int advance, int lead, int tail) {
        try (Radio radio = started(options(",loop_delay=46").burstTiming(advance, lead, tail))) {
            radio.transmit(burst(160_000, 300), true);
            assertThat(edgesUntil(radio, 170_000)).containsExactly(160_046L - advance, 160_346L - advance);
            assertThat(failures(radio)).isEmpty();
        }
    }

    @Test
    void afterAShortSendTheBurstIsEndedSoThatTheNextKeepsItsTime() {
        try (Radio radio = started(options(",send_timeout_at=0.1115"))) {
            edgesUntil(radio, FIRST + 1);
            radio.transmit(burst(160_000, 3000), true);
            radio.transmit(burst(170_000, 500), true);
            assertThat(edgesUntil(radio, 180_000)).containsExactly(160_000L, 161_984L, 170_000L, 170_500L);
            assertThat(failures(radio)).containsExactly(160_000L);
            assertThat(counters.toString()).isEqualTo("send_timeouts 1");
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.11, 0.1105})
    void aPacketLostOnItsWayFailsItsBurst(double seconds) {
        try (Radio radio = started(options(",lose_at=" + seconds))) {
            edgesUntil(radio, FIRST + 1);
            radio.transmit(burst(160_000, 3000), true);
            edgesUntil(radio, 170_000);
            assertThat(failures(radio)).containsExactly(160_000L);
            assertThat(counters.get(Counter.PACKETS_DROPPED)).isPositive();
        }
    }

    @Test
    void afterAStallEveryLateBurstIsNamedAndNoGoodOne() {
        try (Radio radio = started(options(",report_delay_ms=30"))) {
            radio.transmit(burst(160_000, 100), true);
            edgesUntil(radio, 200_000);
            LongStream.of(170_000, 180_000, 190_000, 210_000).forEach(time -> radio.transmit(burst(time, 100), true));
            assertThat(failures(radio)).isEmpty();
            radio.flush();
            assertThat(failures(radio)).containsExactly(170_000L, 180_000L, 190_000L);
        }
    }

    @Test
    void aDeviceThatNeverAcknowledgesIsBlamedOnlyForItsNewestBurst() {
        BurstLog log = new BurstLog(1);
        LongStream.of(100, 200, 300).forEach(time -> log.opened(time, time + 7));
        log.failedAt(0, 250);
        assertThat(LongStream.generate(log::nextFailed).limit(2)).containsExactly(207L, Radio.NEVER);
    }

    @Test
    void aChannelsAcknowledgementCoversOnlyItsOwnBursts() {
        BurstLog log = new BurstLog(2);
        LongStream.of(100, 200, 300).forEach(time -> log.opened(time, time + 7));
        log.acknowledgedAt(1, 150);
        log.acknowledgedAt(0, 350);
        log.failedAt(1, 360);
        assertThat(LongStream.generate(log::nextFailed).limit(3)).containsExactly(207L, 307L, Radio.NEVER);
    }

    /** Packets hold 1,000 samples, so the padding and the block meet at each place in one. */
    @ParameterizedTest
    @CsvSource({"16, 48, 300", "16, 48, 984", "16, 0, 985", "0, 48, 2500", "1000, 1, 10", "2300, 2300, 2500"})
    void everySampleGoesOutOnceAndInItsPlace(int lead, int tail, int length) {
        try (Radio radio =
                started(options(",noise_db=-200").separateBursts(true).burstTiming(0, lead, tail))) {
            edgesUntil(radio, 150_000);
            SampleBlock sent = burst(160_000, length);
            IntStream.range(0, 2 * length).forEach(j -> sent.set(j % 2, j / 2, j / 8192f, 0.1f));
            radio.transmit(sent, true);
            SampleBlock heard = new SampleBlock(2, 20_000, SampleFormat.SC16);
            assertThat(radio.receive(heard, 0, 20_000)).isEqualTo(20_000);
            for (int j = 0; j < 2 * 20_000; j++) {
                int n = (int) (radio.receivedTime() + j / 2 - 160_000);
                float expected = n >= 0 && n < length ? sent.re(j % 2, n) : 0;
                assertThat(heard.re(j % 2, j / 2)).isCloseTo(expected, within(4e-5f));
            }
        }
    }

    @Test
    void aBlockOfAnotherShapeNeverReachesTheDriver() {
        try (Radio radio = started(options("").format(SampleFormat.CF32).separateBursts(true))) {
            for (SampleBlock wrong : List.of(
                    new SampleBlock(2, 1 << 20, SampleFormat.SC16), new SampleBlock(1, 1 << 20, SampleFormat.CF32))) {
                wrong.setSpan(160_000, wrong.capacity());
                Stream.<Runnable>of(
                                () -> radio.receive(wrong, 0, wrong.capacity()),
                                () -> radio.transmit(wrong, true),
                                () -> radio.transmitAlone(wrong, 1))
                        .forEach(call -> assertThatThrownBy(call::run).hasMessageContaining("2 rows of CF32"));
            }
            SampleBlock tall = new SampleBlock(3, 10, SampleFormat.CF32);
            assertThatThrownBy(() -> radio.receive(tall, 5, 6)).isInstanceOf(IndexOutOfBoundsException.class);
            assertThatThrownBy(() -> radio.transmitAlone(tall, 2)).isInstanceOf(IndexOutOfBoundsException.class);
            assertThat(IntStream.range(0, 3).map(k -> radio.receive(tall, 0, 10)))
                    .contains(10);
        }
    }

    @Test
    void nothingReachesTheDriverAfterClose() {
        Radio radio = UsrpRadio.open(options(""));
        radio.close();
        SampleBlock block = burst(160_000, 10);
        Stream.<Runnable>of(
                        () -> radio.start(counters),
                        () -> radio.receive(block, 0, 10),
                        () -> radio.transmit(block, true),
                        () -> radio.transmitAlone(block, 0),
                        radio::pollFailedBurst)
                .forEach(call -> assertThatThrownBy(call::run).hasMessageContaining("is closed"));
    }

    @Test
    void closingWaitsForAReadOnAnotherThreadEvenWhenInterrupted() {
        Radio radio = started(options("").sources("external", "internal"));
        SampleBlock block = new SampleBlock(2, 1 << 18, SampleFormat.SC16);
        CompletableFuture<Void> reading = new CompletableFuture<>();
        CompletableFuture<Void> reader = CompletableFuture.runAsync(
                () -> {
                    while (radio.receive(block, 0, block.capacity()) != Radio.END) {
                        reading.complete(null);
                    }
                },
                task -> new Thread(task).start());
        reading.join();
        Thread.currentThread().interrupt();
        radio.close();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().equals("twrelay-locks"));
        assertThatThrownBy(reader::join).hasMessageContaining("is closed");
    }

    /** Once this loop is compiled, only the radio keeps each block alive; a freed one of this size is unmapped. */
    @Test
    void aTemporaryBlockOutlivesTheCallThatFillsIt() throws InterruptedException {
        try (Radio radio = started(options(""))) {
            SampleBlock small = new SampleBlock(2, 1, SampleFormat.SC16);
            IntStream.range(0, 50_000).forEach(k -> radio.receive(small, 0, 1));
            Thread collector = new Thread(() -> {
                while (!Thread.currentThread().isInterrupted()) {
                    System.gc();
                    LockSupport.parkNanos(2_000_000);
                }
            });
            collector.start();
            int[] counts = IntStream.range(0, 8)
                    .map(k -> radio.receive(new SampleBlock(2, 5 << 20, SampleFormat.SC16), 0, 5 << 20))
                    .toArray();
            collector.interrupt();
            collector.join();
            assertThat(counts).containsOnly(5 << 20);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e6, 61.44e6, 200e6 / 3, 100e6})
    void aSampleKeepsItsTimeAtTheSizeOfUnixTime(double rateHz) {
        SampleClock clock = new SampleClock(rateHz);
        long seconds = 1_797_000_000;
        long first = new BigDecimal(rateHz)
                        .multiply(BigDecimal.valueOf(seconds))
                        .toBigInteger()
                        .longValue()
                + 1;
        for (long time = first; time < first + rateHz - 1; time += 99_991) {
            double fraction = new BigDecimal(time)
                    .divide(new BigDecimal(rateHz), MathContext.DECIMAL128)
                    .subtract(BigDecimal.valueOf(seconds))
                    .doubleValue();
            assertThat(clock.seconds(time)).isEqualTo(seconds);
            assertThat(clock.fraction(time, seconds)).isCloseTo(fraction, within(0.01 / rateHz));
            assertThat(clock.toSamples(seconds, fraction)).isEqualTo(time);
        }
    }
}
