package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.app.JavaAlgorithmTest.PROBLEMS;
import static org.twrelay.app.JavaAlgorithmTest.QUICK;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --beamformer-command}, with programs that behave and programs that do not. */
class CommandAlgorithmTest {
    static final String IDENTITY = "echo '{\"A\": [[1, 0], [0, 1]]}'";

    private static final Path PYTHON_EXAMPLE = Cli.ROOT.resolve("examples/zero_forcing.py");

    @TempDir
    Path folder;

    /** One argument, although it has spaces. */
    static StringBuilder command(String text) {
        return new StringBuilder("--beamformer-command=" + text);
    }

    static String forEachLine(String text) {
        return "while read -r line; do " + text + "; done";
    }

    private static String python(Path script) {
        Cli.assumeInstalled(Files.exists(Path.of("/usr/lib/python3/dist-packages/numpy")), "python3-scipy");
        return "/usr/bin/python3 '" + script + "'";
    }

    private Cli solveTwo(String program, Object... more) throws IOException {
        String problem = "{\"h1\": [[1, 0], [0, 1]], \"h2\": [[0.5, 0], [1, 0]]}\n";
        Path problems = Files.writeString(folder.resolve("two.jsonl"), problem + problem);
        return Cli.run("solve", problems, command(program), more.length == 0 ? "--force" : more[0]);
    }

    /** With orthogonal channels there is no phase to choose, so any zero forcing has the power of ours. */
    private void assertIsZeroForcing(String program) throws IOException {
        Path problem = Files.writeString(
                folder.resolve("problem.json"),
                "{\"h1\": [[1, 1], [0, 0], [2, 0]], \"h2\": [[0, 0], [0, 3], [0, 0]], \"g1\": [[1, 0], [0, 1], [1, 2]],"
                        + " \"g2\": [[2, 0], [1, 0], [0, 1]], \"p\": [1, 2],"
                        + " \"noise\": [0.1, 0.2], \"sinr_db\": [7, 12]}");
        JsonNode theirs = Cli.run("solve --json", problem, command(program)).json();
        JsonNode ours = Cli.run("solve --json --solver zero-forcing", problem).json();
        assertThat(theirs.get("status").asText()).isEqualTo("feasible");
        assertThat(theirs.get("power").asDouble()).isCloseTo(ours.get("power").asDouble(), within(1e-9));
        assertThat(theirs.at("/sinr_db/1").asDouble()).isCloseTo(12, within(1e-9));
    }

    @Test
    void thePythonExampleIsTheManualsAndWorksWithoutItsFlush() throws IOException {
        String script = Files.readString(PYTHON_EXAMPLE);
        assertThat(script).hasLineCount(10);
        assertThat(Cli.ROOT.resolve("docs/algorithm.md")).content().contains(script);
        assertIsZeroForcing(python(PYTHON_EXAMPLE));
        assertIsZeroForcing(python(Files.writeString(folder.resolve("a.py"), script.replace(", flush=True", ""))));
    }

    @Test
    void theOctaveExampleWorks() throws IOException {
        Cli.assumeInstalled(Files.exists(Path.of("/usr/bin/octave-cli")), "octave");
        assertIsZeroForcing("/usr/bin/octave-cli --no-history '" + Cli.ROOT.resolve("examples/zero_forcing.m") + "'");
    }

    @Test
    void whatItReadsIsTheProblemWithEveryKey() throws IOException {
        Path seen = folder.resolve("seen.jsonl");
        String margin = "--margin-db 2 --set link.echo_residual_db=-30";
        Cli.run("solve", PROBLEMS, margin, command(forEachLine("echo \"$line\" >>" + seen + "; echo '{\"A\": null}'")))
                .succeeded();
        assertThat(Cli.jsonLines(Files.readString(seen)).get(0).fieldNames())
                .toIterable()
                .containsExactly("h1", "h2", "g1", "g2", "p", "noise_relay", "noise", "sinr_db", "echo_residual_db");
        assertThat(Cli.jsonLines(Cli.run("solve --json", seen).out())
                        .get(0)
                        .get("power")
                        .asDouble())
                .isCloseTo(
                        Cli.jsonLines(Cli.run("solve --json", PROBLEMS, margin).out())
                                .get(0)
                                .get("power")
                                .asDouble(),
                        within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"A\": [[[1, 0], [0, 2]], [[0, 0], [3, 0]]], \"iterations\": 7}",
                ">> >> {\"A\": [[1, \"2j\"], [0, \"(3+0j)\"]]}\r"
            })
    void aBannerAPromptAndItsStandardErrorArePassedOver(String answer) throws IOException {
        Cli result = solveTwo(
                        "echo '< M A T L A B >'; echo; echo working >&2; " + forEachLine("echo '" + answer + "'; echo"),
                        "--json")
                .succeeded();
        assertThat(result.err()).contains("< M A T L A B >\n", "working\n");
        assertThat(Cli.jsonLines(result.out()))
                .hasSize(2)
                .allMatch(line -> line.get("A").toString().equals("[[[1.0,0.0],[0.0,2.0]],[[0.0,0.0],[3.0,0.0]]]"));
    }

    @Test
    void noMatrixAndAMatrixOfZerosAreValidJson() throws IOException {
        List<JsonNode> lines = Cli.jsonLines(
                solveTwo("read a; echo '{\"A\": null}'; read b; echo '{\"A\": [[0, 0], [0, 0]]}'", "--json")
                        .succeeded()
                        .out());
        assertThat(lines.stream().map(line -> line.get("status").asText())).containsExactly("failed", "short");
        assertThat(lines.get(1).get("sinr_db")).hasToString("[null,null]");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "read a; exit 3 | in call 1, ended with status 3",
                "read a; kill -9 $$ | in call 1, ended with status 137",
                "sleep 600 & exit 0 | in call 1, ended with status 0",
                "no-such-program 2>/dev/null | could not be run",
                "yes | printed 'y', which is no answer",
                "read a; echo '{\"A\": null}'; read b; echo debug; read c | in call 2, printed 'debug', which is no",
                "read a; printf '{\"A\": null}\\n{\"A\": null}\\n'; read b | printed '{\"A\": null}' before it was",
                "read a; echo \"{'A': None}\"; read b | one whole line of JSON",
                "read a; echo '[[1, 0], [0, 1]]'; read b | an answer must be {\"A\": ...}",
                "read a; echo '{\"A\": [[1, 0, 0], [0, 1, 0]]}'; read b | A must be 2 by 2",
                "read a; echo '{\"A\": [[1, 0], [0, [1, NaN]]]}'; read b | gave NaN in row 1, column 1",
                "read a; echo '{\"A\": [[1, 1e999], [0, 1]]}'; read b | gave Infinity in row 0, column 1"
            })
    void aFaultGetsOneLine(String program, String line) throws IOException {
        Cli result = solveTwo(program);
        result.failedWith(1, line);
        assertThat(result.err()).hasLineCount(1).startsWith("twrelay: the beamformer ");
        assertThat(result.out()).isEmpty();
    }

    @Test
    void itsLastWordsComeBeforeOurs() throws IOException {
        assertThat(solveTwo("read a; echo Traceback >&2; exit 1").err().lines())
                .satisfiesExactly(
                        first -> assertThat(first).isEqualTo("Traceback"),
                        second -> assertThat(second).contains("ended with status 1"));
    }

    @ParameterizedTest
    @CsvSource({"cat >/dev/null, flush its output", "echo hello; sleep 600, it printed 'hello'"})
    void silenceIsGivenUpOn(String program, String cure) throws IOException {
        Cli result = solveTwo(program, "--algorithm-timeout=1s");
        result.failedWith(1, "in call 1, gave no answer in 1 s");
        assertThat(result.err()).hasLineCount(1).contains(cure);
    }

    @Test
    void nothingThatItStartedOutlivesTheCommand() throws Exception {
        Path pids = folder.resolve("pids");
        // An orphan, a child, and itself, which ignores both the end of its input and a polite signal.
        solveTwo("trap '' TERM; (sleep 600 & echo $! >" + pids + "); sleep 600 & echo $! $$ >>" + pids + "; "
                        + forEachLine(IDENTITY) + "; wait")
                .succeeded();
        assertEnded(pids);
    }

    /** An orphan that has been killed stays as a zombie where nothing reaps it, and then has no command. */
    static void assertEnded(Path pids) throws Exception {
        for (String pid : Files.readString(pids).strip().split("\\s+")) {
            Launched.await(() -> ProcessHandle.of(Long.parseLong(pid))
                    .flatMap(process -> process.info().command())
                    .isEmpty());
        }
    }

    @Test
    void theSimulatorWaitsAndAReplayNeverStartsIt() throws IOException {
        Path started = folder.resolve("started");
        Path run = folder.resolve("run");
        String program = "touch " + started + "; sleep 0.2; " + python(PYTHON_EXAMPLE);
        JsonNode summary = Cli.run("run --frames 12", QUICK, command(program), "--record", run)
                .json();
        assertThat(summary.get("frames_relayed").asInt()).isEqualTo(12);
        assertThat(summary.get("targets_met").asBoolean()).isTrue();
        assertThat(summary.at("/beamformer/max_age_frames").isNull()).isTrue();

        Files.delete(started);
        assertThat(JavaAlgorithmTest.assertReplaysToTheBit(run)
                        .at("/beamformer/command")
                        .asText())
                .isEqualTo(program);
        assertThat(started).doesNotExist();

        // From the middle, each frame still gets its own solution.
        Cli.run("replay", run, "--start", 5 * 8704, "--out", folder.resolve("part"))
                .succeeded();
        assertThat(Iq.floats(run.resolve("tx.sigmf-data"))).endsWith(Iq.floats(folder.resolve("part.sigmf-data")));

        assertThat(Cli.run("replay --max-power 1e-9", run, "--out", folder.resolve("same"))
                        .succeeded()
                        .err())
                .contains("applied as they are");

        Path solutions = run.resolve("solutions.jsonl");
        String text = Files.readString(solutions);
        Files.writeString(solutions, text.substring(0, text.length() - 9));
        assertThat(Cli.run("replay --json", run, "--out", folder.resolve("cut"))
                        .json()
                        .get("frames_relayed")
                        .asInt())
                .isEqualTo(11);
        Files.writeString(solutions, text.replaceFirst("\\[\\[\\[", "[["));
        Cli.run("replay", run, "--out", folder.resolve("bad")).refused("damaged in line 1");
    }

    @Test
    void aLiveRadioDoesNotWait() {
        Cli.assumeVirtualUsrp();
        JsonNode summary = Cli.run(
                        "run",
                        Cli.profile("usrp-virtual"),
                        "--frames 10",
                        QUICK,
                        command("cat >/dev/null"),
                        "--algorithm-timeout 600s")
                .json();
        assertThat(summary.get("frames").asInt()).isEqualTo(10);
        assertThat(summary.get("frames_relayed").asInt()).isZero();
        assertThat(summary.at("/beamformer/calls").asInt()).isZero();
    }

    @Test
    void noSettingStartsAProgram() {
        Cli.run("run --set solver.beamformer_command=true").refused("solver.beamformer_command");
        Cli.run("run --set solver.method=Mine.java").refused("solver.method");
    }
}
