package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;

class ExperimentTest {
    private static final String SMALL = "experiment --frames 6 --set radio.antennas=2 --set frame.slot=2048";
    private static final String GRID = SMALL + " --vary sim.snr_db=18,30 --seeds 3";

    /** Our solver, for as many calls as it is given: a rival that remembers, and then gives up. */
    private static final String RIVAL = """
            import org.ejml.data.ZMatrixRMaj;
            import org.twrelay.solver.*;
            public class %s implements org.twrelay.Beamformer {
                int calls;
                public boolean design(Problem problem, ZMatrixRMaj a) {
                    Solution solution = new Solution(a.numRows);
                    new Solver(Method.EXACT, a.numRows).solve(problem, solution);
                    a.setTo(solution.matrix().toDense());
                    return %s;
                }
            }
            """;

    @TempDir
    Path folder;

    private Path out;

    @BeforeEach
    void nameTheFolder() {
        out = folder.resolve("out");
    }

    @Test
    void eachRowIsTheRunThatRunWouldDoAndTheResultsPoolThem() throws IOException {
        JsonNode printed = Cli.run(GRID, "--vary link.target_db=[10,12],8dB --json --out", out)
                .json();
        Csv runs = Csv.read(out.resolve("runs.csv"));
        assertThat(runs.columns()).startsWith("sim.snr_db", "link.target_db", "seed", "outage", "power", "ber");
        assertThat(runs.rows()).hasSize(12);
        assertThat(runs.rows().get(1).toList()).startsWith("18", "[10,12]", "2");
        Csv results = Csv.read(out.resolve("results.csv"));
        assertThat(results.texts("link.target_db")).containsExactly("[10,12]", "8", "[10,12]", "8");

        String same = "--set radio.antennas=2 --set frame.slot=2048 --set sim.snr_db=18 --sinr-db 10,12";
        Path saved = out.resolve(results.texts("folder").get(0)).resolve("settings.toml");
        for (Object settings : List.of(same, saved)) {
            JsonNode run = Cli.run(
                            "run --json --frames 6", settings, "--set sim.seed=2 --set pipeline.warm_up_frames=0")
                    .json();
            assertThat(runs.numbers("outage")[1])
                    .isStrictlyBetween(0.0, 1.0)
                    .isEqualTo(run.get("outage").asDouble());
            assertThat(runs.numbers("power")[1]).isEqualTo(run.get("power").asDouble());
            assertThat(runs.numbers("ber")[1])
                    .isCloseTo(
                            (run.at("/terminals/0/ber").asDouble()
                                            + run.at("/terminals/1/ber").asDouble())
                                    / 2,
                            within(1e-15));
        }
        for (String figure : List.of("outage", "power", "ber")) {
            double[] seeds = runs.numbers(figure);
            assertThat(results.numbers(figure)[0])
                    .isCloseTo((seeds[0] + seeds[1] + seeds[2]) / 3, within(1e-15))
                    .isStrictlyBetween(results.numbers(figure + "_low")[0], results.numbers(figure + "_high")[0])
                    .isEqualTo(printed.get("results").get(0).get(figure).asDouble());
        }
        assertThat(results.numbers("missed")).containsOnly(0);
        assertThat(results.numbers("outage")[3]).isZero();
        assertThat(results.numbers("outage_high")[3]).isCloseTo(1 - Math.cbrt(0.025), within(1e-12));

        assertThat(printed.get("files")).hasSize(14).allMatch(file -> Files.exists(Path.of(file.asText())));
        assertThat(ImageIO.read(out.resolve("ber.png").toFile()).getWidth()).isEqualTo(2520);
        assertThat(out.resolve("outage.svg"))
                .content(StandardCharsets.UTF_8)
                .contains(
                        "viewBox", ">SNR (dB)<", ">10&#x207b;&#x00b9;<", ">Not served<", ">Target SINR = [10,12] dB<");
        JsonNode plan = Cli.parse(Files.readString(out.resolve("experiment.json")));
        assertThat(plan.at("/program/twrelay").asText()).isNotEmpty();
        assertThat(plan.at("/settings/frame.guard").asInt()).isEqualTo(256);
    }

    @Test
    void coresShardsDamageAndLaterSeedsChangeNoResult() throws IOException {
        Path whole = folder.resolve("whole");
        Cli.run(GRID, "--jobs 1 --out", whole).succeeded();
        List<Integer> shares = Stream.of(1, 2, 3)
                .map(k -> CompletableFuture.supplyAsync(
                        () -> Cli.run(GRID, "--seeds 2 --jobs 3 --json --shard " + k + "/3 --out", out),
                        task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(shard -> shard.join().json().get("runs").asInt())
                .toList();
        assertThat(shares).containsExactly(2, 1, 1);
        assertThat(out.resolve("results.csv")).doesNotExist();

        // What a crash of the host, and a kill in the middle of a write, leave behind.
        Path cut = savedRuns().get(0);
        Files.writeString(cut, Files.readString(cut).substring(0, 300));
        Files.writeString(cut.resolveSibling("3.json.x.partial"), "{\"frames\": 6}");
        assertThat(Cli.run(GRID, "--jobs 4 --out", out).succeeded().err()).contains("3 of 6 runs");
        assertThat(out.resolve("runs.csv")).hasSameBinaryContentAs(whole.resolve("runs.csv"));
        assertThat(out.resolve("results.csv")).hasSameBinaryContentAs(whole.resolve("results.csv"));
        assertThat(Cli.run(GRID.replace("18,30", "30.0,24"), "--shard 1/1 --out", out)
                        .succeeded()
                        .err())
                .contains("3 of 6 runs");
    }

    @Test
    void aChangedExperimentIsRefusedUntilItIsForced() throws IOException {
        Path channels = Files.copy(Cli.ROOT.resolve("examples/channels.csv"), folder.resolve("channels.csv"));
        Path profile = Files.writeString(folder.resolve("lab.toml"), "[sim]\nchannels = \"channels.csv\"\n");
        String shard = "--shard 1/1 --out";
        Cli.run(GRID, profile, shard, out).succeeded();
        Cli.run(GRID, profile, "--frames 7", shard, out).refused("frames was 6, and is now 7", "--force");
        Cli.run(GRID, profile, "--solver direct", shard, out).refused("solver.method was exact");
        Cli.run(GRID, profile, "--vary link.margin_db=0,1", shard, out).refused("link.margin_db");
        Cli.run(GRID, shard, out).refused("sim.channels");

        Path moved = Files.copy(channels, folder.resolve("moved.csv"));
        assertThat(Cli.run(GRID, "--set", Path.of("sim.channels=" + moved), shard, out)
                        .succeeded()
                        .err())
                .contains("6 of 6 runs");
        Files.writeString(moved, Files.readString(moved).replace("0.85", "0.86"));
        Cli.run(GRID, "--set", Path.of("sim.channels=" + moved), shard, out).refused("moved.csv has changed");

        Path plan = out.resolve("experiment.json");
        Files.writeString(plan, Files.readString(plan).replaceFirst("(\"twrelay\" : \")", "$1older "));
        Cli.run(GRID, profile, shard, out).refused("twrelay was older");
        assertThat(Cli.run(GRID, profile, "--force --json", shard, out)
                        .json()
                        .get("runs")
                        .asInt())
                .isEqualTo(6);

        // Even with no plan to refuse it, another experiment finds none of these runs.
        Files.delete(plan);
        assertThat(Cli.run(GRID, profile, "--margin-db 1 --json", shard, out)
                        .json()
                        .get("runs")
                        .asInt())
                .isEqualTo(6);
    }

    @Test
    void rivalsGetTheSameDrawsAndOneThatGivesUpShowsIt() throws IOException {
        Path same = rival("Same", "true");
        Path quitter = rival("Quitter", "++calls <= 2");
        Object[] flags = {SMALL, "--seeds 2 --jobs 1 --beamformer", same, "--beamformer", quitter, "--out", out};
        assertThat(Cli.run(flags).succeeded().out()).containsPattern("solver.method +outage +unserved");
        Csv runs = Csv.read(out.resolve("runs.csv"));
        assertThat(runs.texts("solver.method")).containsExactly("exact", "exact", "Same", "Same", "Quitter", "Quitter");
        double[] sinrsDb = runs.numbers("sinr1_db");
        assertThat(sinrsDb[2]).isCloseTo(sinrsDb[0], within(1e-4)).isNotCloseTo(sinrsDb[1], within(1e-3));
        assertThat(runs.numbers("unserved")).containsExactly(0, 0, 0, 0, 4 / 6.0, 4 / 6.0);

        rival("Quitter", "1 / calls > 0");
        Cli.run(flags).refused("Quitter has changed");
        Cli.run(SMALL, "--jobs 1 --beamformer", quitter, "--out", folder.resolve("other"))
                .failedWith(1, "with solver.method=Quitter, seed 1: the beamformer Quitter");
    }

    @Test
    void aScriptThatIsEditedMeanwhileEndsTheExperiment() throws IOException {
        Path script = Files.writeString(
                folder.resolve("restless.sh"),
                "while read -r line; do echo '#' >>\"$0\"; echo '{\"A\": null}'; done\n");
        Cli.run(SMALL, "--seeds 1 --jobs 1 --beamformer-command", Path.of("sh " + script), "--out", out)
                .failedWith(1, "restless.sh changed while the experiment ran");
        assertThat(savedRuns()).hasSize(1);
    }

    @Test
    void oneSeedAndAPointWhereNothingIsServedStillGiveTablesPlotsAndProgress() throws IOException {
        ByteArrayOutputStream screen = new ByteArrayOutputStream();
        String[] words = Cli.words(SMALL, "--seeds 1 --vary sim.silent_terminal=0,1 --out", out)
                .toArray(String[]::new);
        assertThat(Main.execute(new Console(OutputStream.nullOutputStream(), screen, true), new Interrupts(), words))
                .isZero();
        assertThat(screen.toString(StandardCharsets.UTF_8)).containsPattern("\\[[#.]{30}] +\\d+%  \\d of 2 runs");
        Csv results = Csv.read(out.resolve("results.csv"));
        assertThat(results.numbers("unserved")).containsExactly(0, 1);
        assertThat(results.texts("outage")).containsExactly("0", "");
        assertThat(results.texts("power_low")).containsExactly("", "");
        assertThat(out.resolve("power_db.png")).isNotEmptyFile();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--vary sim.snr=1,2 | did you mean sim.snr_db",
                "--vary sim.snr_db | table.key=A,B",
                "--vary sim.snr_db=10,loud | --vary: sim.snr_db",
                "--vary sim.snr_db=10,,20 | empty value",
                "--vary sim.snr_db=10,10.0dB | comes twice",
                "--vary sim.snr_db=30:5:10 | first:step:last",
                "--vary sim.snr_db=0:1e-9:10 | first:step:last",
                "--vary sim.snr_db=1 --vary SIM.snr-db=2 | varied twice",
                "--vary sim.seed=1,2 | --seeds",
                "--vary pipeline.threads=shared,dedicated | changes no simulated result",
                "--vary frame.version=2,1 --set link.outage=0.1 | frame.version = 2",
                "--vary sim.clock_error_ppm=0,2 | with sim.clock_error_ppm=2",
                "--vary sim.channels=nowhere.csv | cannot read nowhere.csv",
                "--set radio.type=zmq | simulated testbed",
                "--set calibration.file=saved.json | each seed has other radios",
                "--shard 4/3 | give 1 to 3",
                "--shard 0/3 | give 1 to 3",
                "--shard 3 | like 3/10",
                "--seeds 0 | --seeds",
                "--seeds 1000 --vary sim.snr_db=0:0.1:30 | more than 200000 runs"
            })
    void aMistakeIsRefusedBeforeAnythingIsWritten(String flags, String cause) {
        Cli.run("experiment", flags, "--out", out).refused(cause);
        assertThat(out).doesNotExist();
    }

    @Test
    void othersFilesAreKeptAndAFolderThatCannotBeWrittenGetsOneLine() throws IOException {
        Files.writeString(Files.createDirectory(out).resolve("outage.png"), "a sweep's");
        Cli.run(GRID, "--out", out).refused("outage.png is not from an experiment");
        Files.move(out.resolve("outage.png"), out.resolve("runs"));
        Cli result = Cli.run(GRID, "--out", out);
        assertThat(result.status()).isNotZero();
        assertThat(result.err()).hasLineCount(1).contains("not a directory");
    }

    private Path rival(String name, String answer) throws IOException {
        return Files.writeString(folder.resolve(name + ".java"), RIVAL.formatted(name, answer));
    }

    private List<Path> savedRuns() throws IOException {
        try (Stream<Path> files = Files.walk(out.resolve("runs"))) {
            return files.filter(file -> file.toString().endsWith(".json")).toList();
        }
    }
}
