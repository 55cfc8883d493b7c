package org.twrelay.bridge.internal.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.InputException;

class RecordingTest {
    private static final String CI16 = "'core:datatype': 'ci16_le', 'core:num_channels': 2";

    private final List<String> warnings = new ArrayList<>();

    @TempDir
    Path folder;

    private Path write(String name, byte[]... parts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Stream.of(parts).forEach(bytes::writeBytes);
        return Files.write(folder.resolve(name), bytes.toByteArray());
    }

    private Path sigmf(String global, String captures, byte[]... data) throws IOException {
        write("a.sigmf-data", data);
        return write("a.sigmf-meta", Fixtures.metadata(global, captures));
    }

    private Recording open(Path... inputs) {
        return Recording.open(List.of(inputs), Recording.Options.defaults(warnings::add));
    }

    private Recording openRaw(int antennas, boolean sequential, Path... inputs) {
        return Recording.open(
                List.of(inputs),
                new Recording.Options(
                        "ci16_le",
                        Double.NaN,
                        antennas,
                        sequential,
                        true,
                        true,
                        Recording.Options.ArrayChoice.ANY,
                        warnings::add));
    }

    private static byte[] ci16(int from, int to) {
        return Fixtures.interleaved("ci16_le", 2, from, to);
    }

    private void assertRefused(Path input, String cause) {
        assertThatThrownBy(() -> open(input)).isInstanceOf(InputException.class).hasMessageContaining(cause);
    }

    static Stream<String> datatypes() {
        Stream<String> wide = Stream.of("f64", "f32", "i32", "i16", "u32", "u16")
                .flatMap(type -> Stream.of("c" + type + "_le", "c" + type + "_be"));
        return Stream.concat(wide, Stream.of("ci8", "cu8"));
    }

    @ParameterizedTest
    @MethodSource("datatypes")
    void everyComplexDatatypeIsScaledByItsWidth(String type) throws IOException {
        Path file = sigmf(
                "'core:num_channels': 3, 'core:datatype': '" + type + "'", "", Fixtures.interleaved(type, 3, 0, 70));
        Fixtures.assertPattern(open(file), 3, 70);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "c8.npy, 3",
        "c16-big.npy, 3",
        "fortran.npy, 3",
        "one.npy, 1",
        "pcm8.wav, 1",
        "pcm16.wav, 1",
        "pcm24.wav, 1"
    })
    void filesThatOtherProgramsWroteAreRead(String name, int antennas) {
        Fixtures.assertPattern(open(Fixtures.FOREIGN.resolve(name)), antennas, 10);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"inline.dat", "detached.dat", "detached.dat.hdr"})
    void aGnuRadioTimeTagIsAGap(String name) {
        assertThat(Fixtures.assertPattern(open(Fixtures.FOREIGN.resolve(name)), 1, 10))
                .containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 106L, 107L, 108L, 109L);
    }

    @Test
    void aWavMayHaveSeveralDataChunksOrNoBelievableSize() throws IOException {
        byte[] header = Arrays.copyOf(Files.readAllBytes(Fixtures.FOREIGN.resolve("pcm16.wav")), 36);
        Function<String, byte[]> bytes = text -> text.getBytes(StandardCharsets.ISO_8859_1);
        Path chunked = write(
                "chunks.wav",
                header,
                bytes.apply("JUNK\3\0\0\0abc\0data\20\0\0\0"),
                Fixtures.interleaved("ci16_le", 1, 0, 4),
                bytes.apply("kiwi\2\0\0\0xydata\30\0\0\0"),
                Fixtures.interleaved("ci16_le", 1, 4, 10));
        Fixtures.assertPattern(open(chunked), 1, 10);
        for (String size : List.of("\0\0\0\0", "\377\377\377\377")) {
            Fixtures.assertPattern(
                    open(write(
                            "streamed.wav",
                            header,
                            bytes.apply("data" + size),
                            Fixtures.interleaved("ci16_le", 1, 0, 9))),
                    1,
                    9);
        }
    }

    @Test
    void headersTrailersAndGapsAreTakenOutUnderAnyName() throws IOException {
        write("a.bin", new byte[5], ci16(0, 3), new byte[2], ci16(3, 6), new byte[9]);
        String captures = "{'core:sample_start': 3, 'core:header_bytes': 2, 'core:global_index': 9007199254741093},"
                + "{'core:sample_start': 0, 'core:header_bytes': 5, 'core:global_index': 9007199254740993},"
                + "{'core:sample_start': 600}";
        write(
                "a.sigmf-meta",
                Fixtures.metadata(CI16 + ", 'core:dataset': 'a.bin', 'core:trailing_bytes': 9", captures));
        for (String name : List.of("a", "a.", "a.bin", "a.sigmf-meta", "a.sigmf-data")) {
            assertThat(Fixtures.assertPattern(open(folder.resolve(name)), 2, 6))
                    .containsExactly(0L, 1L, 2L, 100L, 101L, 102L);
        }
        assertThat(warnings).isEmpty();
    }

    @Test
    void metadataThatBreaksTheRulesIsTolerated() throws IOException {
        String global =
                "'datatype': ' CI16_LE', 'core:num_channels': '2.0', 'core:sample_rate': '1e6', 'core:offset': 500,"
                        + " 'core:extensions': [{'name': 'x', 'optional': false}], 'other': NaN,";
        Recording recording = open(sigmf(
                global,
                "{'core:sample_start': 500, 'core:datetime': 7}, {'core:sample_start': 502}",
                ci16(0, 5),
                new byte[3]));
        assertThat(recording.sampleRateHz()).isEqualTo(1e6);
        assertThat(Fixtures.assertPattern(recording, 2, 5)).containsExactly(0L, 1L, 2L, 3L, 4L);
        assertThat(String.join("\n", warnings)).contains("date '7'", "extension 'x'", "last 3 bytes are dropped");
    }

    @Test
    void aWrongHashIsAnErrorThatCanBeWaived() throws IOException {
        Path file = sigmf(CI16 + ", 'core:sha512': '" + "ab".repeat(64) + "'", "", ci16(0, 5));
        assertRefused(file, "--ignore-hash");
        Fixtures.assertPattern(
                Recording.open(
                        List.of(file),
                        new Recording.Options(
                                null,
                                Double.NaN,
                                1,
                                false,
                                false,
                                true,
                                Recording.Options.ArrayChoice.ANY,
                                warnings::add)),
                2,
                5);
    }

    @Test
    void anArchiveMayHoldACollectionInFoldersWithLongNames() throws IOException {
        String deep = "d".repeat(150) + "/";
        Map<String, byte[]> members = Map.of(
                "all.sigmf-collection",
                "{\"collection\": {\"core:streams\": [[\"a\", \"\"]]}}".getBytes(StandardCharsets.UTF_8),
                deep + "a.sigmf-data",
                ci16(0, 300),
                deep + "a.sigmf-meta",
                Fixtures.metadata(CI16, ""));
        Fixtures.assertPattern(open(write("all.sigmf", Fixtures.tar(members))), 2, 300);
    }

    @Test
    void noNameLeadsOutsideItsFolder() throws IOException {
        Path inner = Files.createDirectory(folder.resolve("inner"));
        Path secret = write("secret", ci16(0, 5));
        Files.createSymbolicLink(inner.resolve("link"), secret);
        for (String name : List.of("../secret", secret.toString(), "link", "..")) {
            assertRefused(
                    write("inner/a.sigmf-meta", Fixtures.metadata(CI16 + ", 'core:dataset': '" + name + "'", "")),
                    "outside");
        }
        assertRefused(
                write("a.sigmf", Fixtures.tar(Map.of("../a.sigmf-meta", Fixtures.metadata(CI16, "")))), "outside");
    }

    @Test
    void rawFilesMayBeInterleavedSequentialOrOneAnAntenna() throws IOException {
        Fixtures.assertPattern(openRaw(2, false, write("both", ci16(0, 9))), 2, 9);
        ByteBuffer second = ByteBuffer.allocate(36);
        IntStream.range(0, 9).forEach(n -> second.put(ci16(n, n + 1), 4, 4));
        Fixtures.assertPattern(
                openRaw(2, true, write("in turn", Fixtures.interleaved("ci16_le", 1, 0, 9), second.array())), 2, 9);
        assertThat(warnings).isEmpty();
        Fixtures.assertPattern(
                openRaw(1, false, write("0", Fixtures.interleaved("ci16_le", 1, 0, 12)), write("1", second.array())),
                2,
                9);
        assertThat(warnings)
                .singleElement()
                .asString()
                .contains("stopping with the shortest", "after 9 samples", "up to 3");
    }

    @Test
    void aSampleBeyondFourGibibytesIsReached() throws IOException {
        Path sparse = folder.resolve("sparse");
        try (FileChannel file = FileChannel.open(sparse, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.wrap(ci16(0, 4)), 5L << 30);
        }
        Recording recording = openRaw(2, false, sparse);
        recording.seek((5L << 30) / 8);
        Fixtures.assertPattern(recording, 2, 4);
    }

    @Test
    void whatHasNoComplexSamplesSaysWhatItIs() throws IOException {
        assertRefused(write("raw.cf32", new byte[64]), "--format");
        assertRefused(Fixtures.FOREIGN.resolve("real.npy"), "real-valued");
        assertRefused(sigmf("'core:datatype': 'ri16_le'", "", new byte[8]), "real-valued data (ri16_le)");
        assertRefused(sigmf(CI16 + ", 'core:metadata_only': true", ""), "metadata only");
        assertRefused(sigmf(CI16, ""), "holds no samples");
        assertRefused(folder.resolve("absent"), "no such file");
    }

    @Test
    void limitsAreRefusedByName() throws IOException {
        assertRefused(sigmf("'core:datatype': 'ci8', 'core:num_channels': 65", "", new byte[130]), "1 to 64");
        assertRefused(sigmf(CI16 + ", 'x': " + "[".repeat(100_000), ""), "nested more than 64");
        assertRefused(sigmf(CI16, "[],".repeat(600_000)), "more than 1000000 values");
    }
}
