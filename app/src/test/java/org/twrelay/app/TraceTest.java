package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The scalars of a trace, as CSV. {@link PaperDataIT} has its arrays. */
class TraceTest {
    private static final String COLD = "--set pipeline.warm_up_frames=0";
    private static final Path CHANNELS = Cli.ROOT.resolve("examples/channels.csv");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"shared", "dedicated"})
    void theRowsAddUpToTheSummaryAndAReplayHasTheSame(String threads) throws IOException {
        Path run = folder.resolve("run");
        JsonNode summary = Cli.run(
                        "run",
                        Cli.profile("sim-lab"),
                        COLD,
                        "--json --frames 40 --set radio.antennas=2",
                        "--set sim.speed_kmh=8 --set pipeline.threads=" + threads,
                        "--record",
                        run,
                        "--trace",
                        trace())
                .json();
        Csv trace = Csv.read(trace());
        assertThat(trace.numbers("frame"))
                .containsExactly(IntStream.range(0, 40).asDoubleStream().toArray());
        assertThat(trace.numbers("time")[39]).isEqualTo(39 * 2 * (8192 + 512));
        for (String outcome : List.of("relayed", "unheard", "calibrating")) {
            assertThat(Collections.frequency(trace.texts("outcome"), outcome))
                    .isPositive()
                    .isEqualTo(summary.get("frames_" + outcome).asInt());
        }
        for (String column : trace.columns().subList(3, trace.columns().size())) {
            // A frame that was not relayed still takes time, so its goodput exists.
            List<String> nothing = column.startsWith("goodput") ? List.of("0") : List.of("none", "NaN");
            assertThat(trace.texts(column).get(0)).as(column).isIn(nothing);
        }
        assertThat(known(trace, "power").average().orElseThrow())
                .isCloseTo(summary.get("power").asDouble(), within(1e-15));
        assertThat(known(trace, "bit_errors2").sum())
                .isNotNaN()
                .isPositive()
                .isEqualTo(summary.at("/terminals/1/bit_errors").asDouble());
        assertThat(known(trace, "bits1").sum())
                .isEqualTo(summary.at("/terminals/0/bits").asDouble());
        double[] first = trace.numbers("sinr1_db");
        double[] second = trace.numbers("sinr2_db");
        long outages = IntStream.range(0, 40)
                .filter(k -> Math.min(first[k], second[k]) < 9)
                .count();
        assertThat(outages / summary.get("frames_relayed").asDouble())
                .isNotNaN()
                .isPositive()
                .isEqualTo(summary.get("outage").asDouble());

        double[] reported = trace.numbers("reported_sinr1_db");
        assertThat(known(trace, "reported_sinr1_db").count()).isGreaterThan(30);
        assertThat(distance(reported, first, 0))
                .as("a report stands in the frame that it measured")
                .isLessThan(Math.min(distance(reported, first, 1), distance(reported, first, -1)) / 2);

        Cli.run("replay", run, "--force --out", folder.resolve("again"), "--trace", trace())
                .succeeded();
        Csv replayed = Csv.read(trace());
        assertThat(replayed.columns())
                .contains("lower_bound", "expected_sinr2_db")
                .doesNotContain("sinr1_db");
        replayed.columns()
                .forEach(column -> assertThat(replayed.texts(column)).as(column).isEqualTo(trace.texts(column)));
    }

    @Test
    void framesThatAGapTookHaveTheirRows() throws IOException {
        Path run = folder.resolve("run");
        Cli.run("run --frames 4", COLD, "--record", run).succeeded();
        Files.copy(run.resolve("rx.sigmf-data"), folder.resolve("cut.sigmf-data"));
        Files.writeString(folder.resolve("cut.sigmf-meta"), """
                {"global": {"core:datatype": "cf32_le", "core:num_channels": 4}, "captures": [
                  {"core:sample_start": 0}, {"core:sample_start": 17408, "core:global_index": %d}]}
                """.formatted(52 * 8704));
        Cli.run("replay", folder.resolve("cut"), "--out", folder.resolve("out"), "--trace", trace())
                .succeeded();
        Csv trace = Csv.read(trace());
        assertThat(trace.numbers("time"))
                .containsExactly(
                        IntStream.range(0, 54).mapToDouble(k -> 8704 * k).toArray());
        assertThat(trace.texts("outcome").subList(2, 52)).containsOnly("damaged");
        assertThat(trace.texts("outcome")).startsWith("relayed", "relayed").endsWith("relayed", "relayed");
        assertThat(known(trace, "power").count()).isEqualTo(4);
    }

    /** The file's second row holds from sample 20,000, which is in the third frame's first slot. */
    @Test
    void givenChannelsStandUntilTheNext() throws IOException {
        Path in = Iq.write(folder.resolve("in"), Iq.noise(4 * 40_000));
        Function<String, Cli> replay = frame -> Cli.run(
                "replay",
                in,
                "--format cf32_le --antennas 2 --force" + frame,
                "--channels",
                CHANNELS,
                "--out",
                folder.resolve("out"),
                "--trace",
                trace());
        replay.apply("").succeeded();
        Csv changes = Csv.read(trace());
        assertThat(changes.numbers("time")).containsExactly(0, 20_000);
        assertThat(changes.numbers("designed_sinr2_db")).containsExactly(new double[] {10, 7.5}, within(1e-6));

        replay.apply(" --set frame.slot=4096").succeeded();
        assertThat(Csv.read(trace()).numbers("designed_sinr2_db"))
                .containsExactly(new double[] {10, 10, 10, 7.5, 7.5}, within(1e-6));
    }

    @Test
    void aTraceReplacesNoInputAndNoEarlierTrace() throws IOException {
        Path channels = Files.copy(CHANNELS, trace());
        Cli.run("run --trace", channels).refused("exists", "--force");
        Cli.run("run --force --set radio.antennas=2 --set", Path.of("sim.channels=" + channels), "--trace", channels)
                .refused("is also an input");
        Path in = Iq.write(folder.resolve("in"), Iq.noise(400));
        Cli.run("replay", in, "--format cf32_le --antennas 2 --force --out - --channels", channels, "--trace", channels)
                .refused("is also an input");
        Cli.run("run --force --set sim.clock_error_ppm=1 --trace", channels).refused("frame.beacon");
        assertThat(channels).hasSameBinaryContentAs(CHANNELS);

        Cli.run("run --trace", folder.resolve("trace.h5")).refused(".npz, .mat or .csv");
        Cli.run("run --trace", folder.resolve("no/trace.npz")).refused("folder that exists");
        Files.createFile(
                Files.createDirectory(folder.resolve("old.npz.partial")).resolve("h.npy"));
        Cli.run("run --trace", folder.resolve("old.npz")).refused("old.npz.partial", "--force");
        Cli.run("run --frames 1 --force", COLD, "--trace", folder.resolve("old.npz"))
                .succeeded();
        assertThat(folder).isDirectoryContaining("glob:**/old.npz").isDirectoryNotContaining("glob:**.partial");
    }

    private Path trace() {
        return folder.resolve("trace.csv");
    }

    private static DoubleStream known(Csv trace, String column) {
        return Arrays.stream(trace.numbers(column)).filter(value -> !Double.isNaN(value));
    }

    private static double distance(double[] reported, double[] truth, int shift) {
        return IntStream.range(1, truth.length - 1)
                .mapToDouble(k -> Math.abs(reported[k] - truth[k + shift]))
                .filter(Double::isFinite)
                .average()
                .orElseThrow();
    }
}
