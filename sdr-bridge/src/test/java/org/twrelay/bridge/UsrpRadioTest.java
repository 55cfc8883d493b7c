package org.twrelay.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.InputException;
import org.twrelay.Radio;
import org.twrelay.Relay;
import org.twrelay.RelayException;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.RelayReport;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.radio.ForwardingRadio;
import org.twrelay.bridge.internal.uhd.UplinkLoop;
import org.twrelay.bridge.internal.uhd.VirtualUsrp;

/** Through the real libuhd. The virtual device's clock is stepped, so no result depends on the machine's speed. */
@ParameterizedClass
@EnumSource(
        names = {"SHARED", "DEDICATED"},
        value = RelayOptions.Threading.class)
class UsrpRadioTest {
    private static final Frame FRAME = Frame.pilot(4096, 256, 8, false);
    private static final String STEPPED = VirtualUsrp.TYPE + ",clock=stepped,channels=2";

    private static Path uplink;

    @Parameter
    RelayOptions.Threading threading;

    private final List<String> warnings = new ArrayList<>();
    private final List<Counter> outcomes = new ArrayList<>();

    /** Checks each block against the slot that it claims, and against the burst before it. */
    private static final class Watched extends ForwardingRadio {
        long receivedUntil;
        long sentUntil;
        boolean inBurst;
        int shortReads;

        Watched(Radio radio) {
            super(radio);
        }

        @Override
        public int receive(SampleBlock block, int offset, int maxSamples) {
            int count = super.receive(block, offset, maxSamples);
            shortReads += count > 0 && count < maxSamples ? 1 : 0;
            receivedUntil = count > 0 ? receivedTime() + count : receivedUntil;
            return count;
        }

        @Override
        public void transmit(SampleBlock block, boolean endOfBurst) {
            long position = block.time() % FRAME.periodSamples() - FRAME.turnSamples();
            assertThat(position + block.length()).isBetween(0L, (long) FRAME.slotSamples());
            assertThat(inBurst ? block.time() - sentUntil : position).isZero();
            assertThat(block.time() + block.length() - FRAME.turnSamples()).isLessThanOrEqualTo(receivedUntil);
            sentUntil = block.time() + block.length();
            inBurst = !endOfBurst;
            super.transmit(block, endOfBurst);
        }
    }

    @BeforeAll
    static void recordTwoTerminals(@TempDir Path folder) throws IOException {
        VirtualUsrp.assumeBuilt();
        uplink = folder.resolve("uplink.cf32");
        UplinkLoop.write(new SimulatedTestbed(FRAME, new TestbedOptions(2, 1e6)), FRAME, -14, 4, uplink);
    }

    private UsrpOptions options(String args) {
        return new UsrpOptions(args, 1e6, 2.4e9, 0, 0).warnings(warnings::add);
    }

    private RelayOptions relayOptions() {
        return new RelayOptions()
                .threading(threading, RelayOptions.Waiting.BACKOFF)
                .warmUpFrames(0)
                .addListener(new RelayListener() {
                    @Override
                    public void onFrame(long time, Counter outcome) {
                        outcomes.add(outcome);
                    }
                });
    }

    private RelayReport relay(UsrpOptions usrp, RelayOptions options) {
        try (Watched radio = new Watched(UsrpRadio.open(usrp))) {
            RelayReport report = new Relay(radio, FRAME, options).run();
            assertThat(radio.inBurst).isFalse();
            return report;
        }
    }

    @ParameterizedTest
    @CsvSource({"SC16, false", "CF32, true"})
    void relaysEveryFrameWithoutAllocating(SampleFormat format, boolean separateBursts) {
        UsrpOptions usrp = options(STEPPED + ",overflow_at=2,late_at=3,play=" + uplink)
                .format(format)
                .separateBursts(separateBursts);
        try (Radio radio = UsrpRadio.open(usrp.burstTiming(10, 20, 30))) {
            RelayReport report = new Relay(
                            radio,
                            FRAME,
                            new RelayOptions()
                                    .threading(threading, RelayOptions.Waiting.BACKOFF)
                                    .warmUpFrames(500)
                                    .frameLimit(2000))
                    .run();
            assertThat(report.count(Counter.FRAMES_RELAYED)).isGreaterThan(1990);
            assertThat(report.hotPathBytes()).isZero();
        }
    }

    // The stream starts at 50 ms, and a frame at 52.224 ms; so 0.0907 is 1436 samples into an uplink slot.
    @ParameterizedTest
    @CsvSource({
        "overflow_at=0.0907, OVERFLOWS, FRAMES_DAMAGED, 6",
        "drop_at=0.0907, PACKETS_DROPPED, FRAMES_DAMAGED, 1",
        "timeout_at=0.0907, RECEIVE_TIMEOUTS, FRAMES_DAMAGED, 29",
        "late_at=0.0907, LATE_PACKETS, FRAMES_LATE, 1",
        "underflow_at=0.0950, UNDERFLOWS, FRAMES_LATE, 1",
        "send_timeout_at=0.0950, SEND_TIMEOUTS, FRAMES_LATE, 1",
        "lose_at=0.0950, PACKETS_DROPPED, FRAMES_LATE, 1",
        "'late_at=0.0907,report_delay_ms=100', LATE_PACKETS, FRAMES_LATE, 1",
        "'underflow_at=0.0950,report_delay_ms=100', UNDERFLOWS, FRAMES_LATE, 1"
    })
    void afterAFaultItCountsTheCauseAndRelaysFromTheNextWholeFrame(
            String fault, Counter cause, Counter outcome, int lost) {
        RelayReport report = relay(
                options(STEPPED + "," + fault + ",play=" + uplink),
                relayOptions().frameLimit(60));

        assertThat(report.count(cause)).isPositive();
        assertThat(report.count(outcome)).isEqualTo(lost);
        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(60 - lost);
    }

    @ParameterizedTest
    @CsvSource({"misalign_at=0.0907, RECEIVE_ERRORS", "unlock_at=0.0907, LOCK_LOSSES"})
    void aStreamThatStoppedOrLostItsLockIsTakenUpAgain(String fault, Counter cause) {
        AtomicReference<Relay> relay = new AtomicReference<>();
        RelayOptions options = relayOptions().addListener(new RelayListener() {
            private int since;

            @Override
            public void onFrame(long time, Counter outcome) {
                since += outcomes.contains(Counter.FRAMES_DAMAGED) && outcome == Counter.FRAMES_RELAYED ? 1 : 0;
                if (since == 12) {
                    relay.get().stop();
                }
            }
        });
        try (Radio radio = new Watched(UsrpRadio.open(
                options(STEPPED + "," + fault + ",play=" + uplink).sources("external", "internal")))) {
            relay.set(new Relay(radio, FRAME, options));
            assertThat(relay.get().run().count(cause)).isEqualTo(1);
        }
        assertThat(outcomes.subList(outcomes.size() - 10, outcomes.size())).containsOnly(Counter.FRAMES_RELAYED);
    }

    @Test
    void aShortReadCostsNothing() {
        try (Watched radio = new Watched(UsrpRadio.open(options(STEPPED + ",short_read_at=0.0907,play=" + uplink)))) {
            assertThat(new Relay(radio, FRAME, relayOptions().frameLimit(20))
                            .run()
                            .count(Counter.FRAMES_RELAYED))
                    .isEqualTo(20);
            assertThat(radio.shortReads).isOne();
        }
    }

    @Test
    void timeoutsThatAreFarApartNeverAddUpToALostDevice() {
        RelayReport report = relay(
                options(STEPPED + ",timeout_at=0.1,faults_every=0.4,play=" + uplink),
                relayOptions().frameLimit(900));
        assertThat(report.count(Counter.RECEIVE_TIMEOUTS)).isGreaterThan(30);
        assertThat(report.count(Counter.FRAMES_RELAYED)).isGreaterThan(250);
    }

    @Test
    void aLateBurstIsFoundWhenItsPaddingIsWhatCameLate() {
        RelayReport report = relay(
                options(STEPPED + ",late_at=0.0907,play=" + uplink).burstTiming(10, 20, 30),
                relayOptions().frameLimit(20));
        assertThat(report.count(Counter.FRAMES_LATE)).isOne();
        assertThat(outcomes.indexOf(Counter.FRAMES_LATE)).isEqualTo(10);
    }

    @Test
    void aDeviceThatVanishesEndsTheRun() {
        assertThatThrownBy(() -> relay(options(STEPPED + ",vanish_at=0.1,play=" + uplink), relayOptions()))
                .isInstanceOf(RelayException.class)
                .hasMessageContaining("stopped sending samples");
    }

    @Test
    void severalBoardsAreAlignedOnAPulse() {
        String args = STEPPED + ",boards=2,play=" + uplink;
        assertThatThrownBy(() -> UsrpRadio.open(options(args))).hasMessageContaining("usrp.time_source");
        RelayReport report = relay(
                options(args).sources("external", "external"), relayOptions().frameLimit(20));
        assertThat(report.count(Counter.FRAMES_RELAYED)).isEqualTo(20);
    }

    @Test
    void antennasThatSendAloneCalibrateAndAntennasThatSendTogetherAreDeaf() {
        UsrpOptions usrp = options(STEPPED + ",mismatch_db=3").separateBursts(true);
        try (Radio radio = UsrpRadio.open(usrp)) {
            RelayReport report =
                    new Relay(radio, FRAME, relayOptions().calibrate(0, -18).frameLimit(3)).run();
            assertThat(report.count(Counter.CALIBRATIONS)).isEqualTo(1);
        }
        try (Radio radio = new ForwardingRadio(UsrpRadio.open(usrp)) {
            @Override
            public void transmitAlone(SampleBlock block, int antenna) {
                transmit(block, true);
            }
        }) {
            RelayReport report =
                    new Relay(radio, FRAME, relayOptions().calibrate(0, -18).frameLimit(3)).run();
            assertThat(report.count(Counter.CALIBRATIONS_FAILED)).isEqualTo(3);
        }
    }

    @Test
    void whatUhdCoercesIsReadBack() {
        UsrpRadio.open(new UsrpOptions(STEPPED, 1e6, 2.4e9 + 400, 99, 0).warnings(warnings::add))
                .close();
        assertThat(warnings)
                .containsExactlyInAnyOrder(
                        "usrp.rx_gain is 99.0 dB, but the radio set 30.0",
                        "usrp.frequency is 2400000400.0 Hz, but the radio set 2400000000.0");
        assertRefused(new UsrpOptions(STEPPED, 3e6, 2.4e9, 0, 0), "offers 2985074.627");
        assertRefused(new UsrpOptions(STEPPED, 1e6, 9e9, 0, 0), "the nearest is 6000000000 Hz");
        assertRefused(options(STEPPED).ports("RX9", "TX/RX"), "one of RX2, TX/RX");
        assertRefused(options(STEPPED).channels(List.of(0, 2), ""), "channels 0 to 1");
    }

    /** UHD hands out the old device while any handle to it lives, and a used fault would then not strike again. */
    @Test
    void closingFreesTheDeviceAndMayBeRepeated() {
        UsrpOptions usrp = options(STEPPED + ",drop_at=0.01,play=" + uplink);
        UsrpRadio radio = UsrpRadio.open(usrp);
        radio.close();
        radio.close();
        for (int run = 0; run < 2; run++) {
            assertRefused(options(STEPPED + ",drop_at=0.01,play=" + uplink).ports("none", "none"), "no port");
            assertThat(relay(usrp, relayOptions().frameLimit(5)).count(Counter.PACKETS_DROPPED))
                    .isEqualTo(1);
        }
    }

    private static void assertRefused(UsrpOptions options, String cause) {
        assertThatThrownBy(() -> UsrpRadio.open(options))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }
}
