package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Sample files as plain arrays, read and checked without the product's own readers. */
final class Iq {
    private Iq() {}

    static float[] floats(Path file) throws IOException {
        FloatBuffer values = bytes(file).asFloatBuffer();
        float[] all = new float[values.remaining()];
        values.get(all);
        return all;
    }

    static float[] shorts(Path file) throws IOException {
        ByteBuffer bytes = bytes(file);
        float[] all = new float[bytes.remaining() / 2];
        for (int j = 0; j < all.length; j++) {
            all[j] = bytes.getShort() / 32768f;
        }
        return all;
    }

    static Path write(Path file, float[] values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(values);
        return Files.write(file, bytes.array());
    }

    static float[] noise(int values) {
        SplittableRandom random = new SplittableRandom(1);
        float[] all = new float[values];
        IntStream.range(0, values).forEach(j -> all[j] = random.nextFloat(-1, 1));
        return all;
    }

    /** The replay with this name is A·y to 1e-5 of its peak, with the matrices of its own solutions file. */
    static void assertIsAy(Path name, float[] y) throws IOException {
        NavigableMap<Long, JsonNode> matrices = new TreeMap<>();
        Cli.jsonLines(Files.readString(Path.of(name + ".solutions.jsonl")))
                .forEach(line -> matrices.put(line.get("sample").asLong(), line.get("A")));
        float[] x = floats(Path.of(name + ".sigmf-data"));
        assertThat(x).hasSameSizeAs(y);
        int antennas = matrices.firstEntry().getValue().size();
        double worst = 0;
        double peak = 0;
        for (int j = 0; j < x.length; j += 2) {
            int n = j / 2 / antennas;
            JsonNode row = matrices.floorEntry((long) n).getValue().get(j / 2 % antennas);
            double re = 0;
            double im = 0;
            for (int k = 0, at = 2 * antennas * n; k < antennas; k++, at += 2) {
                re += row.get(k).get(0).asDouble() * y[at] - row.get(k).get(1).asDouble() * y[at + 1];
                im += row.get(k).get(0).asDouble() * y[at + 1]
                        + row.get(k).get(1).asDouble() * y[at];
            }
            worst = Math.max(worst, Math.hypot(x[j] - re, x[j + 1] - im));
            peak = Math.max(peak, Math.hypot(re, im));
        }
        assertThat(worst).isLessThan(1e-5 * peak);
    }

    /** The replay with this name, which is one slot, is the taps of its solutions file applied to the input. */
    static void assertIsFiltered(Path name, float[] y) throws IOException {
        JsonNode solution = Cli.parse(Files.readString(Path.of(name + ".solutions.jsonl")));
        double[][] taps = taps(solution);
        int antennas = solution.get("taps").get(0).size();
        float[] x = floats(Path.of(name + ".sigmf-data"));
        assertThat(x).hasSameSizeAs(y);
        double worst = 0;
        double peak = 0;
        for (int j = 0; j < x.length; j += 2) {
            double re = 0;
            double im = 0;
            for (int l = 0; l < taps.length; l++) {
                int at = 2
                        * antennas
                        * (j / 2 / antennas - solution.get("first_tap").asInt() - l);
                for (int k = 0, entry = j % (2 * antennas) * antennas;
                        at >= 0 && at < y.length && k < 2 * antennas;
                        k += 2) {
                    re += taps[l][entry + k] * y[at + k] - taps[l][entry + k + 1] * y[at + k + 1];
                    im += taps[l][entry + k] * y[at + k + 1] + taps[l][entry + k + 1] * y[at + k];
                }
            }
            worst = Math.max(worst, Math.hypot(x[j] - re, x[j + 1] - im));
            peak = Math.max(peak, Math.hypot(re, im));
        }
        assertThat(worst).isLessThan(1e-5 * peak);
    }

    /** Each tap's matrix, row-major and interleaved. */
    static double[][] taps(JsonNode solution) {
        return solution.get("taps")
                .valueStream()
                .map(tap -> tap.valueStream()
                        .flatMap(JsonNode::valueStream)
                        .flatMap(JsonNode::valueStream)
                        .mapToDouble(JsonNode::asDouble)
                        .toArray())
                .toArray(double[][]::new);
    }

    private static ByteBuffer bytes(Path file) throws IOException {
        return ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
    }
}
