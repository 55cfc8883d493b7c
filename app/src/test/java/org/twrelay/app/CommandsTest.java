package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
    private static final Path PROBLEMS = Cli.ROOT.resolve("examples/problems.jsonl");
    private static final String COLD = "--set pipeline.warm_up_frames=0";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"solver-cases, 240", "echo-cases, 90"})
    void solveMatchesTheReferenceFile(String name, int count) throws IOException {
        Path file = Cli.ROOT.resolve("core/src/test/resources/" + name + ".jsonl");
        List<JsonNode> problems = Cli.jsonLines(Files.readString(file));
        List<JsonNode> answers =
                Cli.jsonLines(Cli.run("solve --json", file).succeeded().out());
        assertThat(answers).hasSize(count);
        for (int k = 0; k < count; k++) {
            JsonNode expected = problems.get(k).get("expect");
            assertThat(answers.get(k).get("name")).isEqualTo(problems.get(k).get("name"));
            assertThat(answers.get(k).has("A"))
                    .isEqualTo(expected.get("feasible").asBoolean())
                    .isNotEqualTo(answers.get(k).has("max_sinr_db"));
            if (answers.get(k).has("A")) {
                assertThat(answers.get(k).get("power").asDouble())
                        .isCloseTo(expected.get("power").asDouble(), withinPercentage(1e-4));
            } else {
                assertThat(answers.get(k).has("power")).isFalse();
            }
        }
    }

    @Test
    void anEchoResidualComesFromAColumnOrASetting() throws IOException {
        String header = "h1_0_re,h1_0_im,h2_0_re,h2_0_im,noise_relay";
        Path plain = Files.writeString(folder.resolve("plain.csv"), header + "\n1,0,0,1,0.01\n");
        Path own = Files.writeString(
                folder.resolve("own.csv"), header + ",echo_residual1_db,echo_residual2_db\n1,0,0,1,0.01,-13,\n");
        // One antenna: |a|² = 0.01 / (1/10 - 0.01 - residual), on a received power of 2.01.
        double power = 2.01 * 0.01 / (0.09 - Math.pow(10, -1.3));
        assertThat(Cli.run("solve --json", own).json().get("power").asDouble())
                .isCloseTo(power, withinPercentage(1e-6));
        assertThat(Cli.run("solve --json --set link.echo_residual_db=-13", plain)
                        .json()
                        .get("power")
                        .asDouble())
                .isCloseTo(power, withinPercentage(1e-6));
        Cli.run("solve --set link.echo_residual_db=25", plain).refused("link.echo_residual_db", "0 or less");
    }

    @Test
    void aPowerLimitLowersTheTargetsOrMutes() {
        Function<String, Stream<String>> statuses =
                flags -> Cli.jsonLines(Cli.run("solve --json", PROBLEMS, flags).out()).stream()
                        .map(line -> line.get("status").asText());
        assertThat(statuses.apply("--max-power 0.2")).containsExactly("optimal", "limited", "limited");
        assertThat(statuses.apply("--max-power 0.2 --set limit.over_limit=mute"))
                .containsExactly("optimal", "infeasible", "infeasible");
        assertThat(statuses.apply("--solver homotopy-published")).containsExactly("optimal", "feasible", "infeasible");
    }

    @Test
    void badUsageIsOneLine() {
        Cli.run("solv").refused("did you mean");
        Cli.run("solve").refused("FILE");
        Cli.run("solve", PROBLEMS, "--solver best").refused("zero-forcing");
        Cli.run("solve", folder.resolve("absent")).refused("absent", "no such file");
        Cli.run("run --frames 0").refused("--frames");
        Cli.run("run --duration soon").refused("--duration");
        Cli.run("run --set frame.slot=500").refused("frame.slot");
        Cli.run("run --set sim.clock_error_ppm=1").refused("frame.beacon");
        Cli.run("run --http 99999").refused("--http");
    }

    @Test
    void everyCommandsHelpHasAnExampleOfItself() {
        for (String command : List.of(
                "run",
                "solve",
                "replay",
                "inspect",
                "sweep",
                "experiment",
                "doctor",
                "loopback",
                "calibrate",
                "terminal",
                "completion")) {
            assertThat(Cli.run(command, "--help").succeeded().out())
                    .containsPattern("Example:\\s+.*twrelay " + command);
        }
    }

    @Test
    void theSummaryHasTheFiguresOfTheRun() {
        JsonNode summary = Cli.run("run --json --duration 0.87s", COLD).json();
        assertThat(summary.get("frames").asInt()).isEqualTo(100);
        assertThat(summary.get("frames_relayed").asInt()).isEqualTo(100);
        assertThat(summary.fieldNames()).toIterable().contains("frames_late", "overflows", "kernel", "hot_path_bytes");
        assertThat(summary.get("turnaround_us").fieldNames()).toIterable().contains("p50", "p99", "p99.99", "max");
        assertThat(summary.get("terminals").get(1).get("sinr_db").asDouble()).isCloseTo(10, within(0.5));
        assertThat(summary.get("terminals").get(1).get("ber").asDouble()).isBetween(5e-4, 1.2e-3);
    }

    @Test
    void aSavedCalibrationServesOnlyTheRadioThatItWasMadeOn() {
        Path file = folder.resolve("calibration.json");
        Path profile = Cli.profile("sim-impaired");
        assertThat(Cli.run("calibrate", profile, COLD, "--json --out", file)
                        .json()
                        .get("residual_db")
                        .asDouble())
                .isLessThan(-25);
        Path use = Path.of("calibration.file=" + file);
        JsonNode summary = Cli.run(
                        "run", profile, COLD, "--frames 40 --json --set calibration.enabled=false --set", use)
                .json();
        assertThat(summary.get("terminals"))
                .hasSize(2)
                .allMatch(terminal -> terminal.get("sinr_db").asDouble() > 9);
        Cli.run("run", profile, "--set sim.seed=2 --set", use).refused("device", "calibrate again");
        Cli.run("run", profile, "--set sim.carrier=5G --set", use).refused("frequency_hz");
        Cli.run("run", profile, "--set usrp.tx_gain=3 --set", use).refused("tx_gain_db");
    }

    @Test
    void aSweepIsSeededAndOrdersTheSolvers() throws IOException {
        Cli.run("sweep --trials 40 --out", folder.resolve("a")).succeeded();
        Cli.run("sweep target --trials 40 --out", folder.resolve("b")).succeeded();
        assertThat(folder.resolve("b/target.csv")).hasSameTextualContentAs(folder.resolve("a/target.csv"));
        for (String study : List.of("target", "antennas", "correlation")) {
            Map<String, Double> exact = new HashMap<>();
            for (String[] row : rows(folder.resolve("a/" + study + ".csv"))) {
                double powerDb = row[3].isEmpty() ? Double.POSITIVE_INFINITY : Double.parseDouble(row[3]);
                assertThat(powerDb)
                        .isNotNaN()
                        .isGreaterThanOrEqualTo(exact.computeIfAbsent(row[2], x -> powerDb) - 1e-4);
            }
        }
        List<String[]> outage = rows(folder.resolve("a/outage.csv"));
        assertThat(Double.parseDouble(outage.get(0)[3])).isNotNaN().isGreaterThan(0.3);
        assertThat(outage.get(15)).endsWith("0.5 dB margin", "-40", "0");
        assertThat(javax.imageio.ImageIO.read(folder.resolve("a/region.png").toFile())
                        .getWidth())
                .isEqualTo(1100);
        Cli.run("sweep target --out", folder.resolve("b")).refused("--force");
    }

    @Test
    void aSweepOverAFileGivesItsPowerAndKeepsItsNameAsText() throws IOException {
        Path channels = Files.writeString(folder.resolve("=1+1.csv"), "h1_0_re,h1_0_im,h2_0_re,h2_0_im\n1,0,0,1\n");
        Cli.run("sweep target region --solvers exact --channels", channels, "--out", folder)
                .succeeded();
        String[] atZeroDb = rows(folder.resolve("target.csv")).get(0);
        assertThat(atZeroDb[0]).isEqualTo("'=1+1.csv");
        // One antenna: |a|² = 0.01 / (1 - 0.01), on a received power of 2.01.
        assertThat(Double.parseDouble(atZeroDb[3])).isCloseTo(10 * Math.log10(2.01 / 99), within(1e-3));
        double rate = 0.5 * Math.log(1 + 1 / (0.01 + 0.01 * 2.01)) / Math.log(2);
        assertThat(Double.parseDouble(rows(folder.resolve("region.csv")).get(6)[2]))
                .isCloseTo(rate, within(1e-3));
    }

    private static List<String[]> rows(Path csv) throws IOException {
        return Files.readAllLines(csv).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " \n\n", "# radio.type = usrp\n", "[radio]\n[frame]\n", "\ufeff"})
    void aProfileWithNoSettingsStillRunsButIsNamed(String content) throws IOException {
        Path profile = Files.writeString(folder.resolve("empty.toml"), content);
        for (Cli command :
                List.of(Cli.run("run --frames 2", COLD, profile), Cli.run("solve", PROBLEMS, "--config", profile))) {
            assertThat(command.succeeded().err()).containsOnlyOnce("warning: " + profile + " has no settings");
        }
        Files.writeString(profile, content + "\n[link]\nmargin_db = 0");
        assertThat(Cli.run("run --frames 2", COLD, profile).succeeded().err()).isEmpty();
    }
}
