package org.twrelay.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The GNU Radio peer of flowgraph.cpp.
 *
 * @param bufferSamples the least size of its blocks' buffers, or 0 for GNU Radio's own
 */
record Flowgraph(int antennas, int taps, Path weights, int bufferSamples) {
    private static final List<Integer> BUFFERS =
            List.of(0, 8192, 16_384, 32_768, 65_536, 131_072, 262_144, 524_288, 1_048_576);

    /** How fast a flowgraph runs, in any unit in which more is better. */
    interface Trial {
        double speed(Flowgraph flowgraph) throws Exception;
    }

    /** The flowgraph whose buffer size does best in two trials of each. */
    static Flowgraph tuned(int antennas, int taps, double[] weights, Trial trial) throws Exception {
        Path file = Tools.writeWeights(weights);
        Map<Flowgraph, Double> speeds = new HashMap<>();
        for (int pass = 0; pass < 2; pass++) {
            for (int buffer : BUFFERS) {
                Flowgraph candidate = new Flowgraph(antennas, taps, file, buffer);
                speeds.merge(candidate, trial.speed(candidate), Math::max);
            }
        }
        return Collections.max(speeds.entrySet(), Map.Entry.comparingByValue()).getKey();
    }

    /** MS/s an antenna, from memory to a null sink. */
    double rateInMemory(double seconds) throws IOException, InterruptedException {
        return Tools.figures(command("memory", seconds)).get(0).median();
    }

    ProcessBuilder command(Object... arguments) {
        return Tools.command(Stream.concat(
                        Stream.of("bench/target/flowgraph", antennas, taps, weights, bufferSamples),
                        Stream.of(arguments))
                .toArray());
    }

    String buffers() {
        return bufferSamples == 0 ? "its own buffers" : "buffers of " + bufferSamples;
    }
}
