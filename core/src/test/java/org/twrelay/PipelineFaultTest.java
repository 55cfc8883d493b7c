package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a radio or a caller can do to a run. */
class PipelineFaultTest extends RelayFixture {
    private final Map<Long, Counter> outcomes = new LinkedHashMap<>();

    @BeforeEach
    void listen() {
        options.addListener(new RelayListener() {
            @Override
            public void onFrame(long time, Counter outcome) {
                outcomes.put(time / PERIOD, outcome);
            }
        });
    }

    /** Reports the last sample of each odd frame's burst as failed, once it has been sent that much more. */
    private static ScriptedRadio reportingAfter(int frames, long delaySamples) {
        return new ScriptedRadio(M, RadioInfo.Timing.LIVE, (long) frames * PERIOD, RelayFixture::uplink) {
            private long next = PERIOD + TURN + SLOT - 1;
            private boolean flushed;

            @Override
            public long pollFailedBurst() {
                if (sent.isEmpty() || next > sent.lastKey() - (flushed ? 0 : delaySamples)) {
                    return NEVER;
                }
                next += 2 * PERIOD;
                return next - 2 * PERIOD;
            }

            @Override
            public void flush() {
                flushed = true;
            }
        };
    }

    @ParameterizedTest
    @ValueSource(ints = {0, PERIOD, 5 * PERIOD, 190_000})
    void aFailureThatIsReportedLaterStillFindsItsFrame(int delaySamples) {
        ScriptedRadio radio = reportingAfter(120, delaySamples);
        RelayReport report = new Relay(radio, BLIND, options).run();
        assertThat(report.count(Counter.FRAMES_LATE)).isEqualTo(60);
        assertThat(outcomes.keySet())
                .containsExactlyElementsOf(LongStream.range(0, 120).boxed().toList());
        outcomes.forEach((frame, outcome) ->
                assertThat(outcome).isEqualTo(frame % 2 == 0 ? Counter.FRAMES_RELAYED : Counter.FRAMES_LATE));
        assertThat(radio.sent).as("old news cuts no burst short").hasSize(120 * SLOT);
    }

    @Test
    void framesAreSettledWhileTheRunGoesOn() {
        AtomicReference<Relay> relay = new AtomicReference<>();
        options.addListener(new RelayListener() {
            @Override
            public void onFrame(long time, Counter outcome) {
                relay.get().stop();
            }
        });
        relay.set(new Relay(live(1000, RelayFixture::uplink), BLIND, options));
        // 0.2 s are 91 frames, and the ring holds up to 64 blocks more.
        assertThat(relay.get().run().count(Counter.FRAMES)).isBetween(91L, 105L);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 4})
    void framesThatAGapSkipsReachTheListenerInOrder(int frameLimit) {
        ScriptedRadio radio = live(8, RelayFixture::uplink);
        radio.gaps.put(PERIOD + 1500L, 5L * PERIOD + 10);
        RelayReport report = new Relay(radio, BLIND, options.frameLimit(frameLimit)).run();
        assertThat(outcomes.keySet())
                .containsExactlyElementsOf(
                        LongStream.range(0, frameLimit).boxed().toList());
        outcomes.forEach((frame, outcome) -> assertThat(outcome)
                .isEqualTo(frame >= 2 && frame <= 5 ? Counter.FRAMES_DAMAGED : Counter.FRAMES_RELAYED));
        assertThat(report.count(Counter.FRAMES)).isEqualTo(frameLimit);
    }

    @Test
    void aGapOfYearsIsCountedWithoutBeingWalkedThrough() {
        long far = 1L << 40;
        ScriptedRadio radio = new ScriptedRadio(M, RadioInfo.Timing.RECORDED, (far + 1) * PERIOD, RelayFixture::uplink);
        radio.gaps.put((long) PERIOD, far * PERIOD);
        RelayReport report = new Relay(radio, BLIND, options).run();
        assertThat(report.count(Counter.FRAMES_DAMAGED)).isEqualTo(far - 1);
        assertThat(outcomes).hasSize(100_002).containsEntry(far, Counter.FRAMES_RELAYED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"receive", "transmit", "listener"})
    void aStageThatFailsInMidSlotEndsTheBurst(String place) {
        RuntimeException cause = new IllegalStateException("broken");
        CountDownLatch sending = new CountDownLatch(1);
        ScriptedRadio radio = new ScriptedRadio(M, RadioInfo.Timing.LIVE, PERIOD, RelayFixture::uplink) {
            @Override
            public int receive(SampleBlock block, int offset, int maxSamples) {
                if (place.equals("receive") && time > 700) {
                    await(sending);
                    throw cause;
                }
                return super.receive(block, offset, maxSamples);
            }

            @Override
            public void transmit(SampleBlock block, boolean endOfBurst) {
                super.transmit(block, endOfBurst);
                sending.countDown();
                if (place.equals("transmit") && !endOfBurst) {
                    throw cause;
                }
            }
        };
        options.addListener(new RelayListener() {
            @Override
            public void onUpdate(ChannelUpdate update) {
                if (place.equals("listener")) {
                    throw cause;
                }
            }
        });
        assertThatThrownBy(new Relay(radio, BLIND, options)::run).hasCause(cause);
        assertThat(radio.sent).isNotEmpty();
        assertThat(radio.inBurst).isFalse();
        assertThat(radio.protocolErrors).isEmpty();
        assertThat(outcomes).containsExactly(Map.entry(0L, Counter.FRAMES_DAMAGED));
    }

    @Test
    void aRadioThatCannotStartEndsTheRunWithItsOwnWords() {
        RelayException cause = new RelayException("no reference");
        ScriptedRadio radio = new ScriptedRadio(M, RadioInfo.Timing.LIVE, PERIOD, RelayFixture::uplink) {
            @Override
            public void start(Counters counters) {
                throw cause;
            }
        };
        assertThatThrownBy(new Relay(radio, BLIND, options)::run).isSameAs(cause);
    }

    @Test
    void anInterruptedRunReturnsOnlyOnceItsStagesHaveLeftTheRadio() {
        Thread caller = Thread.currentThread();
        AtomicBoolean inRadio = new AtomicBoolean();
        ScriptedRadio radio = new ScriptedRadio(M, RadioInfo.Timing.LIVE, PERIOD, RelayFixture::uplink) {
            @Override
            public int receive(SampleBlock block, int offset, int maxSamples) {
                inRadio.set(true);
                caller.interrupt();
                await(new CountDownLatch(1));
                // Like a driver, it is in no hurry: it stays until the caller is waiting for it, or has left.
                while (caller.getState() != Thread.State.TIMED_WAITING && inRadio.get()) {
                    Thread.yield();
                }
                inRadio.set(false);
                return 0;
            }
        };
        assertThatThrownBy(new Relay(radio, BLIND, options)::run).hasMessage("the run was interrupted");
        assertThat(inRadio.getAndSet(false)).isFalse();
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void aRadiosCallsComeFromTheThreadsThatItsContractNames() {
        Map<String, String> threads = new ConcurrentHashMap<>();
        Radio scripted = live(2, RelayFixture::uplink);
        Radio radio = (Radio) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Radio.class}, (proxy, method, arguments) -> {
                    threads.put(method.getName(), Thread.currentThread().getName());
                    return method.invoke(scripted, arguments);
                });
        new Relay(radio, BLIND, options).run();
        boolean shared = threading == RelayOptions.Threading.SHARED;
        assertThat(Stream.of("start", "receive", "receivedTime", "nanoTimeOf").map(threads::get))
                .containsOnly(shared ? "twrelay-stages" : "twrelay-receive");
        assertThat(Stream.of("transmit", "pollFailedBurst", "flush").map(threads::get))
                .containsOnly(shared ? "twrelay-stages" : "twrelay-transmit");
    }

    /** The clock stands before the stream, except that a gap makes the samples before it overdue. */
    @Test
    void theWaitForAStreamToRestartIsNotTakenForWork() {
        long gapTime = 2 * PERIOD + 700;
        ScriptedRadio radio = new ScriptedRadio(M, RadioInfo.Timing.LIVE, 6L * PERIOD, RelayFixture::uplink) {
            @Override
            public long nanoTimeOf(long sampleTime) {
                return System.nanoTime() + TimeUnit.HOURS.toNanos(sampleTime == gapTime ? -1 : 1);
            }
        };
        radio.gaps.put(gapTime, 4L * PERIOD);
        Relay relay = new Relay(radio, BLIND, options);
        assertThat(relay.run().count(Counter.FRAMES_DAMAGED)).isEqualTo(2);
        assertThat(relay.fullLoadRateHz()).isNaN();
    }

    /** Until the latch opens, or this thread is interrupted. */
    private static void await(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
