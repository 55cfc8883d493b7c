package org.twrelay.bridge.internal.iq;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.twrelay.InputException;

/** However a file is cut or changed, reading it ends in samples or in one clear line. */
class DamagedRecordingTest {
    private static final String GLOBAL =
            "'core:datatype': 'ci16_le', 'core:num_channels': 2, 'core:trailing_bytes': 4, 'core:sample_rate': 1e6";
    private static final String CAPTURES =
            "{'core:sample_start': 0, 'core:header_bytes': 4}, {'core:sample_start': 5, 'core:global_index': 50}";

    enum Kind {
        METADATA("a.sigmf-meta"),
        COLLECTION("all.sigmf-collection"),
        ARCHIVE("all.sigmf"),
        NUMPY("c8.npy"),
        WAV("pcm24.wav"),
        NUMPY_ARCHIVE("stored.npz"),
        APPENDED("appended.npy"),
        MATLAB("octave6.mat"),
        MATLAB_COMPRESSED("scipy.mat"),
        HDF5("plain.h5"),
        HDF5_CHUNKED("chunked.h5"),
        GZIP("a.sigmf.gz"),
        XZ("a.sigmf.xz"),
        ZIP("a.sigmf.zip"),
        INLINE("inline.dat"),
        DETACHED("detached.dat.hdr");

        final String file;

        Kind(String file) {
            this.file = file;
        }
    }

    @Property(seed = "1", tries = 2400)
    void aDamagedFileIsReadOrRefused(@ForAll Kind kind, @ForAll long seed) throws IOException {
        Map<String, byte[]> files = new HashMap<>(Map.of(
                "a.sigmf-meta", Fixtures.metadata(GLOBAL, CAPTURES),
                "a.sigmf-data", Fixtures.interleaved("ci16_le", 2, 0, 12),
                "all.sigmf-collection",
                        "{\"collection\":{\"core:streams\":[{\"name\":\"a\"},[\"a\",\"\"]]}}"
                                .getBytes(StandardCharsets.UTF_8)));
        files.put("all.sigmf", Fixtures.tar(files));
        if (!files.containsKey(kind.file)) {
            files.clear();
            for (String name : List.of(kind.file, kind.file.replace(".hdr", ""))) {
                files.put(name, Files.readAllBytes(Fixtures.FOREIGN.resolve(name)));
            }
        }
        files.put(kind.file, damage(files.get(kind.file), new Random(seed)));
        Path folder = Files.createDirectories(Path.of("target/damaged"));
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            Files.write(folder.resolve(file.getKey()), file.getValue());
        }
        try {
            Recording recording =
                    Recording.open(List.of(folder.resolve(kind.file)), Recording.Options.defaults(warning -> {}));
            assertThat(Fixtures.readAll(recording)).hasSize((int) recording.samples());
        } catch (InputException refused) {
            assertThat(refused.getMessage())
                    .hasLineCount(1)
                    .contains("damaged")
                    .contains("; ")
                    .doesNotContain("Exception");
        }
    }

    private static byte[] damage(byte[] whole, Random random) {
        byte[] bytes = random.nextInt(4) == 0 ? Arrays.copyOf(whole, 1 + random.nextInt(whole.length)) : whole.clone();
        byte[] likely = "\0\1\177\200\377019-.e,\"{}[]/".getBytes(StandardCharsets.ISO_8859_1);
        for (int changes = random.nextInt(4); changes > 0; changes--) {
            int at = random.nextInt(bytes.length);
            byte value = random.nextBoolean() ? likely[random.nextInt(likely.length)] : (byte) random.nextInt();
            Arrays.fill(bytes, at, Math.min(bytes.length, at + (random.nextInt(4) == 0 ? 8 : 1)), value);
        }
        return bytes;
    }
}
