package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code --beamformer} and {@code --estimator}, with code as users write it. */
class JavaAlgorithmTest {
    static final Path PROBLEMS = Cli.ROOT.resolve("examples/problems.jsonl");
    static final String QUICK = "--json --set pipeline.warm_up_frames=0";

    private static final Path REGULARISED = Cli.ROOT.resolve("examples/Regularised.java");
    private static final Path LEAST_SQUARES = Cli.ROOT.resolve("examples/LeastSquares.java");
    private static final String IMPORTS = "import org.twrelay.*; import org.twrelay.solver.*; import org.ejml.data.*;"
            + " import org.ejml.dense.row.*;\n";
    private static final String EXACT = "boolean found = Beamformer.of(Method.EXACT).design(p, a);";

    @TempDir
    Path folder;

    /** Its body is in the second line of what follows the imports. */
    private static String type(String head, String members, String body) {
        return head + " implements Beamformer { " + members + " public boolean design(Problem p, ZMatrixRMaj a) {\n"
                + body + " } }\n";
    }

    private Path source(String text) throws IOException {
        return Files.writeString(folder.resolve("Mine.java"), IMPORTS + text);
    }

    private Path beamformer(String body) throws IOException {
        return source(type("public class Mine", "int calls;", body));
    }

    @Test
    void theExampleMeetsItsTargetsWithMorePowerThanTheOptimum() {
        Cli result =
                Cli.run("solve --json", PROBLEMS, "--beamformer", REGULARISED).succeeded();
        JsonNode mine = Cli.jsonLines(result.out()).get(0);
        JsonNode exact = Cli.jsonLines(Cli.run("solve --json", PROBLEMS).out()).get(0);
        double excessDb = 10
                * Math.log10(mine.get("power").asDouble() / exact.get("power").asDouble());
        assertThat(mine.get("status").asText()).isEqualTo("feasible");
        assertThat(mine.get("sinr_db").get(0).asDouble()).isCloseTo(10, within(1e-9));
        assertThat(mine.get("excess_db").asDouble()).isNotNaN().isPositive().isCloseTo(excessDb, within(1e-6));
        assertThat(result.err())
                .contains("Regularised: 2 feasible, 1 infeasible; 0.24 dB over the optimum on average, 0.37 at worst");
    }

    @Test
    void aPackageLineAnotherFileNameHelpersAndAHiddenConstructorAllWork() throws IOException {
        String text = "\uFEFFpackage lab.mine;\n" + IMPORTS + type("class Helper", "", "return false;")
                + type(
                        "public class Half",
                        "private Half() {} record Gain(double value) {}",
                        EXACT + "CommonOps_ZDRM.scale(new Gain(0.5).value(), 0, a); return found;");
        Path file = Files.writeString(folder.resolve("try-2.java"), text);
        assertThat(Cli.run("solve", PROBLEMS, "--beamformer", file).succeeded().out())
                .contains("excess (dB)", "try-2: 2 short, 1 infeasible");
    }

    @Test
    void codeThatCannotBeUsedIsRefusedWithItsCure() throws IOException {
        Cli.run("solve", PROBLEMS, "--beamformer", beamformer("return undefined;"))
                .refused("Mine.java:3: cannot find symbol", "undefined");
        Cli.run("solve", PROBLEMS, "--beamformer", source(type("public class Mine", "Mine(int n) {}", "return true;")))
                .refused("no constructor without arguments");
        Cli.run("run --estimator", REGULARISED).refused("no class that implements org.twrelay.ChannelEstimator");
        Cli.run("solve", PROBLEMS, "--beamformer mine.py").refused("--beamformer-command");
        Cli.run("solve", PROBLEMS, "--beamformer absent.java").refused("no such file");
        Cli.run("solve", PROBLEMS, "--beamformer absent.jar").refused("no such file");
        Cli.run("solve", PROBLEMS, "--beamformer", Files.writeString(folder.resolve("text.jar"), "text"))
                .refused("not a jar");
        Cli.run("solve", PROBLEMS, "--beamformer-command true --solver matched").refused("give one of them");
        Cli.run("run --beamformer-command true --beamformer-command true").refused("takes one beamformer");
    }

    @Test
    void aJarWithSeveralAsksWhichToTake() throws IOException {
        Path classes = Files.createDirectory(folder.resolve("classes"));
        Path file = source(type("class Never", "", "return false;") + type("class Best", "", EXACT + "return found;"));
        Path jar = folder.resolve("mine.jar");
        tool(
                "javac",
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                classes.toString(),
                file.toString());
        tool("jar", "cf", jar.toString(), "-C", classes.toString(), ".");
        Cli.run("solve", PROBLEMS, "--beamformer", jar).refused("Best, Never", "mine.jar:Best");
        assertThat(Cli.run("solve", PROBLEMS, "--beamformer", Path.of(jar + ":Best"))
                        .succeeded()
                        .out())
                .contains("Best: 2 optimal, 1 infeasible");
    }

    private static void tool(String name, String... arguments) {
        assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "throw new ArithmeticException(\"singular\"); | threw ArithmeticException (singular) at Mine.java:3",
                "return design(p, a); | threw StackOverflowError at Mine.java:3",
                "a.set(1, 0, 0, Double.NaN); return true; | gave NaN in row 1, column 0",
                "a.reshape(2, 1); return true; | gave a matrix of 2 by 1; it must be 4 by 4",
                "try { Thread.sleep(60_000); } catch (InterruptedException e) {} return true;"
                        + " | did not return in 1 s at Mine.java:3"
            })
    void aFailureEndsTheRunWithOneLineAndItsRecordingStillReplays(String failure, String line) throws IOException {
        Path file = beamformer("if (++calls >= 3) {" + failure + "} " + EXACT + "return found;");
        Path run = folder.resolve("run");
        String timeout = failure.contains("sleep") ? "1s" : "60s";
        Cli result =
                Cli.run("run --frames 5", QUICK, "--algorithm-timeout", timeout, "--beamformer", file, "--record", run);
        result.failedWith(1, "twrelay: the beamformer Mine, in call 3, " + line);
        assertThat(result.err()).hasLineCount(1);
        assertThat(result.out()).isEmpty();
        assertThat(Files.readAllLines(run.resolve("solutions.jsonl"))).hasSize(2);
        assertReplaysToTheBit(run);
    }

    static JsonNode assertReplaysToTheBit(Path run) {
        Path again = run.resolveSibling("again");
        JsonNode summary = Cli.run("replay --json", run, "--out", again).json();
        assertThat(Path.of(again + ".sigmf-data")).hasSameBinaryContentAs(run.resolve("tx.sigmf-data"));
        assertThat(summary.get("frames_relayed").asInt()).isPositive();
        return summary;
    }

    @Test
    void itsAllocationsAreItsOwnAndItsTargetsAreMetOnTheAir() {
        JsonNode summary = Cli.run("run --frames 40", QUICK, "--beamformer", REGULARISED, "--estimator", LEAST_SQUARES)
                .json();
        assertThat(summary.get("solver").asText()).isEqualTo("Regularised");
        assertThat(summary.get("targets_met").asBoolean()).isTrue();
        assertThat(summary.get("median_excess_db").asDouble()).isBetween(-0.3, 0.5);
        assertThat(summary.at("/beamformer/calls").asInt()).isEqualTo(40);
        assertThat(summary.at("/estimator/calls").asInt()).isEqualTo(80);
        assertThat(summary.at("/beamformer/mean_us").asDouble()).isNotNaN().isPositive();
        assertThat(summary.at("/beamformer/allocated_bytes").asLong()).isGreaterThan(40 * 5000);
    }

    @ParameterizedTest
    @CsvSource({
        "sim, beamformer, radio.antennas=1",
        "sim-lab, beamformer, radio.format=sc16",
        "sim-wideband, beamformer, array.taps=17",
        "sim-lab, estimator, pipeline.threads=dedicated",
        "sim-wideband, estimator, array.taps=9"
    })
    void aRecordingReplaysToTheBitWithTheCodeGone(String profile, String role, String setting) throws IOException {
        // Neither gives the same answer twice, and the beamformer's has full rank.
        Path file = role.equals("beamformer")
                ? beamformer(EXACT + "for (int j = 0; j < a.data.length; j++) a.data[j] *= 1 + Math.random() / 9;"
                        + " return ++calls != 4 && found;")
                : source("public class Mine implements ChannelEstimator { int calls;"
                        + " public boolean estimate(Sounding s, ZMatrixRMaj h) {"
                        + " h.data[0] *= 1 + Math.random() / 9; return ++calls != 15; } }");
        Path run = folder.resolve("run");
        JsonNode live = Cli.run(
                        "run",
                        Cli.profile(profile),
                        "--frames 16",
                        QUICK,
                        "--set",
                        setting,
                        "--" + role,
                        file,
                        "--record",
                        run)
                .json();
        Files.delete(file);

        JsonNode summary = assertReplaysToTheBit(run);
        assertThat(summary.get("frames_relayed")).isEqualTo(live.get("frames_relayed"));
        assertThat(summary.get("stored_solutions").asBoolean()).isTrue();
        assertThat(summary.get(role).get("file").asText()).isEqualTo(file.toString());
        assertThat(summary.get(role).get("sha256").asText()).hasSize(64);

        JsonNode anew = Cli.run("replay --json --solver exact", run, "--out", folder.resolve("exact"))
                .json();
        assertThat(anew.has(role)).isFalse();
        assertThat(Files.mismatch(folder.resolve("exact.sigmf-data"), run.resolve("tx.sigmf-data")))
                .isNotNegative();
    }

    @ParameterizedTest
    @CsvSource({"1", "64"})
    void aReplayAppliesAMatrixOfFullRankAsItIs(int antennas) throws IOException {
        Path file = beamformer("for (int j = 0; j < a.data.length; j++) a.data[j] = Math.sin(j * j + 1); return true;");
        String channel = "[" + "[1, 0],".repeat(antennas) + "]";
        Path channels =
                Files.writeString(folder.resolve("h.json"), "{\"h1\": " + channel + ", \"h2\": " + channel + "}");
        float[] y = Iq.noise(2 * antennas * 333);
        Path out = folder.resolve("out");
        Cli.run(
                        "replay",
                        Iq.write(folder.resolve("y"), y),
                        "--format cf32_le --antennas",
                        antennas,
                        "--channels",
                        channels,
                        "--beamformer",
                        file,
                        "--out",
                        out)
                .succeeded();
        Iq.assertIsAy(out, y);
        JsonNode last = Cli.parse(Files.readString(Path.of(out + ".solutions.jsonl")))
                .at("/A/" + (antennas - 1) + "/" + (antennas - 1) + "/1");
        assertThat(last.asDouble()).isEqualTo(Math.sin(Math.pow(2 * antennas * antennas - 1, 2) + 1));
    }

    @Test
    void inASweepItMeetsTheSameDrawsAndAShortMatrixIsNoAnswer() throws IOException {
        Path file = source(type("class Same", "", EXACT + "return found;")
                + type("class Weak", "", EXACT + "CommonOps_ZDRM.scale(0.9, 0, a); return found;"));
        JsonNode result = Cli.run(
                        "sweep target region --json --trials 21 --solvers exact --out",
                        folder,
                        "--beamformer",
                        Path.of(file + ":Same"),
                        "--beamformer",
                        Path.of(file + ":Weak"))
                .json();
        assertThat(result.at("/beamformers/Same/target/max_excess_db").asDouble())
                .isBetween(0.0, 1e-6);
        assertThat(result.at("/beamformers/Weak/target/short").asInt()).isGreaterThan(100);
        assertThat(column("target", "Same", 2)).hasSize(13).isEqualTo(column("target", "exact", 2));
        assertThat(column("target", "Weak", 3)).containsOnly("0");
        assertThat(Double.parseDouble(column("region", "Same", 1).get(6)))
                .isCloseTo(Double.parseDouble(column("region", "exact", 1).get(6)), within(0.005));
    }

    private List<String> column(String study, String rival, int index) throws IOException {
        return Files.readAllLines(folder.resolve(study + ".csv")).stream()
                .filter(row -> row.contains("," + rival + ","))
                .map(row -> row.split(",", -1)[index + 1])
                .toList();
    }
}
