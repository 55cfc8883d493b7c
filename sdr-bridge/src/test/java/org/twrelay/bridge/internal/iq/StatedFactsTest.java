package org.twrelay.bridge.internal.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.InputException;

/** Whatever a file says of its time, rate, frequency or type is used or reported. */
class StatedFactsTest {
    private static final String GLOBAL = "'core:datatype': 'ci16_le', 'core:sample_rate': 1e6";

    private final List<String> warnings = new ArrayList<>();

    @TempDir
    Path folder;

    private static byte[] samples(int from, int to) {
        return Fixtures.interleaved("ci16_le", 1, from, to);
    }

    private Path write(String name, byte[]... parts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Stream.of(parts).forEach(bytes::writeBytes);
        return Files.write(folder.resolve(name), bytes.toByteArray());
    }

    private Path sigmf(String name, String global, String captures, byte[] data) throws IOException {
        write(name + ".sigmf-data", data);
        return write(name + ".sigmf-meta", Fixtures.metadata(global, captures));
    }

    private Recording open(Path... inputs) {
        return Recording.open(List.of(inputs), Recording.Options.defaults(warnings::add));
    }

    private Recording openAs(String type, Path input) {
        return Fixtures.openAs(type, 1, input, warnings::add);
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '"',
            value = {
                "'core:global_index': 5000, 'core:global_index': 5003",
                "'core:datetime': '2024-05-06T12:00:00Z', 'core:datetime': '2024-05-06T12:00:00.000003Z'"
            })
    void antennasAreAlignedByTheirStarts(String early, String late) throws IOException {
        Recording recording = open(
                sigmf("a0", GLOBAL, "{" + early + "}", samples(0, 10)),
                sigmf("a1", GLOBAL, "{" + late + "}", samples(3, 13)));
        assertThat(Fixtures.readAll(recording).values())
                .hasSize(7)
                .allMatch(values -> values[0] == values[2] && values[1] == values[3]);
        assertThat(warnings.get(0)).contains("a1.sigmf-data starts 3 samples later");
    }

    @ParameterizedTest
    @CsvSource({".000305, 305, 300 samples were lost", ".001, 5,", ".001000, 5,", ".000005, 5,", ".000001, 5, too early"
    })
    void aDateMarksAGapOnlyIfItIsFineEnough(String fraction, long resumes, String said) throws IOException {
        Path file = sigmf(
                "a",
                GLOBAL,
                "{'core:datetime': '2024-05-06T12:00:00Z'}, {'core:sample_start': 5, 'core:datetime': "
                        + "'2024-05-06T12:00:00" + fraction + "Z'}",
                samples(0, 6));
        assertThat(Fixtures.assertPattern(open(file), 1, 6)).last().isEqualTo(resumes);
        assertThat(warnings).hasSize(said == null ? 0 : 1).allMatch(warning -> warning.contains(said));
    }

    @Test
    void retunesAndAntennasAtOtherFrequenciesOrOutOfOrderAreReported() throws IOException {
        Recording recording = open(
                sigmf(
                        "a10",
                        GLOBAL,
                        "{'core:frequency': 915e6}, {'core:sample_start': 4, 'core:frequency': 2450e6}",
                        samples(0, 9)),
                sigmf("a2", GLOBAL, "{'core:frequency': 868e6}", samples(0, 9)));
        assertThat(recording.origin().tuningsHz()).isEqualTo(Map.of(0L, 915e6, 4L, 2450e6));
        assertThat(String.join("\n", warnings)).contains("out of order", "868.0 MHz", "2450.0 MHz from sample 4");
    }

    @Test
    void aDecimatingSinkHasNoGaps() {
        Recording recording = open(Fixtures.FOREIGN.resolve("decimated.dat"));
        assertThat(recording.sampleRateHz()).isEqualTo(250);
        assertThat(Fixtures.assertPattern(recording, 1, 10)).last().isEqualTo(9L);
    }

    @Test
    void gnuRadiosStartTimesAndFrequencyAreUsed() {
        Recording recording = open(Fixtures.FOREIGN.resolve("early.dat"), Fixtures.FOREIGN.resolve("late.dat"));
        assertThat(recording.frequencyHz()).isEqualTo(915e6);
        assertThat(recording.origin().start()).isEqualTo("2023-11-14T22:13:20.003Z");
        assertThat(Fixtures.readAll(recording).values())
                .hasSize(7)
                .allMatch(values -> values[0] == values[2] && values[1] == values[3]);
    }

    @Test
    void aChangeOfRateIsReportedAndIsNoGap() {
        assertThat(Fixtures.assertPattern(open(Fixtures.FOREIGN.resolve("rate-change.dat")), 1, 10))
                .last()
                .isEqualTo(9L);
        assertThat(warnings).singleElement().asString().contains("changes its rate to 500");
    }

    @Test
    void gnuRadiosShortsInPairsAreIAndQ() {
        Fixtures.assertPattern(open(Fixtures.FOREIGN.resolve("shorts.dat")), 1, 10);
    }

    @Test
    void samplesPastADetachedHeadersSizeAreRead() throws IOException {
        // Three headers of the four, whose last is an empty segment's.
        write("a.dat.hdr", Arrays.copyOf(Files.readAllBytes(Fixtures.FOREIGN.resolve("detached.dat.hdr")), 450));
        Fixtures.assertPattern(open(write("a.dat", Fixtures.interleaved("cf32_le", 1, 0, 15))), 1, 15);
        assertThat(warnings).singleElement().asString().contains("5 samples more");
    }

    @Test
    void aWavOfSignedBytesIsReadAsTheUserSays() throws IOException {
        byte[] header = Arrays.copyOf(Files.readAllBytes(Fixtures.FOREIGN.resolve("pcm8.wav")), 44);
        Fixtures.assertPattern(openAs("ci8", write("a.wav", header, Fixtures.interleaved("ci8", 1, 0, 10))), 1, 10);
    }

    @Test
    void theUsersTypeOverridesALabelAndTwoRealsAreIAndQ() throws IOException {
        Fixtures.assertPattern(openAs("ci16_le", sigmf("a", "'core:datatype': 'cf64_le'", "", samples(0, 8))), 1, 8);
        Fixtures.assertPattern(
                open(sigmf("b", "'core:datatype': 'ri16_le', 'core:num_channels': 2", "", samples(0, 8))), 1, 8);
        Fixtures.assertPattern(openAs("ci16_le", Fixtures.FOREIGN.resolve("c8.npy")), 3, 10);
        assertThat(warnings).last().asString().contains("--format is ignored");
    }

    @Test
    void aWavMayHaveSeveralAntennasAndAStaleSize() throws IOException {
        byte[] header = Arrays.copyOf(Files.readAllBytes(Fixtures.FOREIGN.resolve("pcm16.wav")), 44);
        header[22] = 4;
        Fixtures.assertPattern(open(write("four.wav", header, Fixtures.interleaved("ci16_le", 2, 0, 30))), 2, 30);
        assertThat(warnings).singleElement().asString().contains("25 samples more");
    }

    @Test
    void aWavsAuxiliaryChunkGivesItsStartAndFrequency() throws IOException {
        byte[] wav = Files.readAllBytes(Fixtures.FOREIGN.resolve("pcm16.wav"));
        ByteBuffer chunk = ByteBuffer.allocate(44)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put("auxi".getBytes(StandardCharsets.US_ASCII))
                .putInt(36);
        IntStream.of(2024, 5, 1, 6, 12, 30, 15, 250).forEach(field -> chunk.putShort((short) field));
        chunk.putInt(40, (int) 2_450_000_000L);
        Recording recording = open(write("a.wav", wav, chunk.array()));
        assertThat(recording.frequencyHz()).isEqualTo(2.45e9);
        assertThat(recording.origin().start()).isEqualTo("2024-05-06T12:30:15.250Z");
        Fixtures.assertPattern(recording, 1, 10);
    }

    @Test
    void anSdriqOf24BitsIsScaledByThose() throws IOException {
        ByteBuffer file = ByteBuffer.allocate(112)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(48_000)
                .putLong(433_000_000)
                .putLong(1_700_000_000_250L)
                .putInt(24)
                .putInt(0);
        CRC32 sum = new CRC32();
        sum.update(file.array(), 0, 28);
        file.putInt((int) sum.getValue());
        IntStream.range(0, 20).forEach(j -> file.putInt((int) (Fixtures.expected(0, j / 2, j % 2) * 0x1p23)));
        Recording recording = open(write("renamed", file.array()));
        assertThat(recording.frequencyHz()).isEqualTo(433e6);
        assertThat(recording.origin().start()).isEqualTo("2023-11-14T22:13:20.250Z");
        Fixtures.assertPattern(recording, 1, 10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.sigmf.gz", "a.sigmf.xz", "a.sigmf.zip"})
    void aCompressedArchiveIsRead(String name) {
        Fixtures.assertPattern(open(Fixtures.FOREIGN.resolve(name)), 1, 10);
    }

    @ParameterizedTest
    @CsvSource({"'# Created by Octave 7', save -v7", "BLUEEEEI, SigMF", "BZh91AY&SY, unpack"})
    void aContainerThatIsNotReadIsNamedEvenWithAFormat(String start, String cure) throws IOException {
        Path file = write("a.dat", start.getBytes(StandardCharsets.US_ASCII), new byte[100]);
        assertThatThrownBy(() -> openAs("ci16_le", file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cure);
    }
}
