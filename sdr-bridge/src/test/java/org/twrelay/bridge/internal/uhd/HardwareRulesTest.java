package org.twrelay.bridge.internal.uhd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Counters;
import org.twrelay.InputException;
import org.twrelay.Radio;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.bridge.UsrpRadio;

/** The rules that one family of USRP has and another has not, on the virtual models with their cables. */
class HardwareRulesTest {
    /** Well after the stream's start on every model. */
    private static final long SOON = 400_000;

    private final Counters counters = new Counters();
    private final List<String> warnings = new ArrayList<>();

    @BeforeAll
    static void needsTheModule() {
        VirtualUsrp.assumeBuilt();
    }

    /** The model may be followed by more device arguments. */
    private UsrpOptions options(String model) {
        String args = VirtualUsrp.TYPE + ",clock=stepped,loop_gain_db=0,radio_delay=0,model=" + model;
        return new UsrpOptions(args, 1e6, 2.45e9, 0, 0)
                .ports("RX2", "TX/RX")
                .timedTuning(false)
                .warnings(warnings::add);
    }

    private UsrpRadio started(UsrpOptions options) {
        UsrpRadio radio = UsrpRadio.open(options);
        radio.start(counters);
        readUntil(radio, SOON - 20_000);
        return radio;
    }

    private static SampleBlock burst(long time, int length) {
        SampleBlock block = new SampleBlock(2, length, SampleFormat.SC16);
        IntStream.range(0, 2 * length).forEach(j -> block.set(j % 2, j / 2, 0.5f, 0));
        block.setSpan(time, length);
        return block;
    }

    /** Returns how many samples of a burst came back on each antenna. */
    private static int[] readUntil(Radio radio, long end) {
        SampleBlock block = new SampleBlock(2, 1000, SampleFormat.SC16);
        int[] heard = new int[2];
        while (radio.receivedTime() < end) {
            int count = radio.receive(block, 0, 1000);
            for (int j = 0; j < 2 * count; j++) {
                heard[j % 2] += Math.hypot(block.re(j % 2, j / 2), block.im(j % 2, j / 2)) > 0.25 ? 1 : 0;
            }
        }
        return heard;
    }

    private static long[] failures(Radio radio) {
        return LongStream.generate(radio::pollFailedBurst)
                .takeWhile(time -> time != Radio.NEVER)
                .toArray();
    }

    /** UHD hands out the device that is open already for the same arguments. */
    private static Device deviceOf(UsrpRadio radio) {
        return new Device(radio.facts().get("args"), "");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 16, 1996, 2000})
    void theLeadZerosDoNotStarveAnUpconverterWithJumboPackets(int leadZeros) {
        try (Radio radio = started(options("x310,send_frame_size=8000").burstTiming(0, leadZeros, 48))) {
            radio.transmit(burst(SOON, 5000), true);
            assertThat(readUntil(radio, SOON + 50_000)).containsExactly(5000, 5000);
            assertThat(failures(radio)).isEmpty();
        }
    }

    /** Shows that the model has the rule which the test above relies on. */
    @ParameterizedTest
    @CsvSource({"8000, 1", "1472, 0"})
    void aShortPacketBeforeAJumboOneDoesStarveIt(int frameBytes, int failed) {
        try (Radio radio = started(options("x310,send_frame_size=" + frameBytes).burstTiming(0, 0, 48))) {
            radio.transmit(burst(SOON, 16), false);
            radio.transmit(burst(SOON + 16, 5000), true);
            readUntil(radio, SOON + 50_000);
            assertThat(failures(radio)).hasSize(failed);
        }
    }

    @ParameterizedTest
    @CsvSource({"4096, true", "8192, true", "20000, true", "20000, false"})
    void aLongBlockReachesBothChannelsOfAB210InTime(int length, boolean separateBursts) {
        try (Radio radio = started(options("b210").separateBursts(separateBursts))) {
            radio.transmit(burst(SOON, length), true);
            assertThat(readUntil(radio, SOON + 60_000)).containsExactly(length, length);
            assertThat(failures(radio)).isEmpty();
        }
    }

    /** On a B210 the first antenna's stream gets the other's messages too. */
    @ParameterizedTest
    @CsvSource({"b210, 0, A:A A:B", "b210, 1, A:A A:B", "b210, 0, A:B A:A", "b210, 1, ''", "x310, 0, ''"})
    void aFailureIsLaidToTheAntennaThatHadIt(String model, int firstChannel, String subdevices) {
        UsrpOptions options =
                options(model).separateBursts(true).channels(List.of(firstChannel, 1 - firstChannel), subdevices);
        try (Radio radio = started(options)) {
            long past = SOON - 30_000;
            radio.transmitAlone(burst(SOON, 100), 0);
            radio.transmitAlone(burst(past, 100), 1);
            readUntil(radio, SOON + 50_000);
            assertThat(failures(radio)).containsExactly(past);
        }
    }

    /** The second antenna's packet is stuck behind the first one's long burst, and is found late only during that. */
    @Test
    void oneChannelsAcknowledgementDoesNotHideTheOthersFailure() {
        try (Radio radio = started(options("b210").separateBursts(true))) {
            radio.transmitAlone(burst(SOON, 100), 0);
            radio.transmitAlone(burst(SOON + 1000, 8000), 0);
            radio.transmitAlone(burst(SOON + 50, 100), 1);
            assertThat(readUntil(radio, SOON + 50_000)).containsExactly(8100, 0);
            assertThat(failures(radio)).containsExactly(SOON + 50);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"x310", "n310", "b210"})
    void theSourcesInTheArgumentsHold(String model) {
        try (UsrpRadio radio = started(options(model + ",clock_source=external,time_source=external"));
                Device device = deviceOf(radio)) {
            assertThat(UhdLibrary.text((out, size) -> Uhd.uhd_usrp_get_clock_source(device.handle(), 0, out, size)))
                    .isEqualTo("external");
            radio.receive(burst(0, 1), 0, 1);
            assertThat(radio.receivedTime() / 1e6).as("Unix time").isNotNaN().isGreaterThan(1e9);
        }
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "clock_source=external, usrp.clock_source is internal",
        "time_source=gpsdo, usrp.time_source is internal",
        "'clock_source0=internal,clock_source1=external', clock_source=external"
    })
    void aSourceThatIsGivenTwiceMustAgree(String args, String cause) {
        assertThatThrownBy(() -> UsrpRadio.open(options("x310," + args).sources("internal", "internal")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
        UsrpRadio.open(options("x310,clock_source=external").sources("external", "internal"))
                .close();
    }

    @Test
    void thePacketSizeIsThatOfAPacketThatArrived() {
        try (UsrpRadio radio =
                UsrpRadio.open(options("x310,recv_frame_size=8000").packetSamples(200))) {
            assertThat(radio.packetSamples()).isEqualTo(1996);
            assertThat(radio.facts()).containsEntry("transmit_packet_samples", "200");
        }
        assertThat(warnings).containsExactly("usrp.packet_samples is 200.0 samples, but the radio set 1996.0");
    }

    @Test
    void aSynthesisersStepIsNoCauseForAWarning() {
        try (UsrpRadio radio = UsrpRadio.open(options("b210"))) {
            assertThat(Math.abs(radio.frequencyHz() - 2.45e9)).isCloseTo(1.2, within(0.01));
        }
        UsrpRadio.open(options("x310").set(UsrpOptions.FREQUENCY_HZ, 2_400_000_002.0))
                .close();
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"b210, dc_offset", "b210, iq_balance", "x310, dc_offset"})
    void theReceiversLoopsRunUnlessTheyAreHeld(String model, String loop) {
        for (boolean held : new boolean[] {false, true}) {
            try (UsrpRadio radio = UsrpRadio.open(options(model).holdCorrections(held));
                    Device device = deviceOf(radio)) {
                assertThat(List.of(0, 1))
                        .allMatch(k -> device.sensor(at -> Direction.RX.sensor(device.handle(), loop, k, at)) != held);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"n310, true, OFF", "n310, false, ''", "'n310,tracking_cals=TX_QEC', true, TX_QEC", "x410, true, ''"})
    void anN310IsToldToHoldThemAsItStarts(String model, boolean held, String loops) {
        String args = DeviceArgs.reconcile(options(model).holdCorrections(held)).get(UsrpOptions.ARGS);
        assertThat(String.join("", DeviceArgs.values(args, "tracking_cals"))).isEqualTo(loops);
    }

    @Test
    void aSteppedClockCannotShareTheAir(@TempDir Path folder) {
        assertThatThrownBy(() -> UsrpRadio.open(options("b210,air=" + folder.resolve("air"))))
                .hasMessageContaining("clock=stepped cannot go with air=");
        assertThat(folder).isEmptyDirectory();
    }
}
