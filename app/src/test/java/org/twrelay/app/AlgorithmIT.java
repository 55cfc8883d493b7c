package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.twrelay.app.CommandAlgorithmTest.command;
import static org.twrelay.app.JavaAlgorithmTest.PROBLEMS;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only a process of its own shows of a user's code: signals, exits, standard output and the runtime. */
class AlgorithmIT {
    private static final Path EXAMPLE = Cli.ROOT.resolve("examples/Regularised.java");

    @TempDir
    Path folder;

    private static Cli finish(ProcessBuilder command) throws Exception {
        try (Launched program = new Launched(command)) {
            return program.finish();
        }
    }

    /** Signals twrelay while it waits for a second answer. */
    private Cli interrupt(Object... arguments) throws Exception {
        Path pid = folder.resolve("pid");
        Object stalling =
                command("read a; " + CommandAlgorithmTest.IDENTITY + "; read b; echo $$ >" + pid + "; sleep 600");
        Object[] all = Stream.concat(Stream.of(arguments), Stream.of(stalling)).toArray();
        try (Launched program = new Launched(Launched.command(all))) {
            Launched.await(() -> pid.toFile().length() > 0 || !program.process.isAlive());
            program.process.toHandle().destroy();
            Cli result = program.finish();
            CommandAlgorithmTest.assertEnded(pid);
            return result;
        }
    }

    @Test
    void aSignalEndsAWaitingRunWithItsSummary() throws Exception {
        JsonNode summary =
                interrupt("run --set radio.antennas=2", JavaAlgorithmTest.QUICK).json();
        assertThat(summary.get("frames").asInt()).isEqualTo(2);
        assertThat(summary.get("frames_relayed").asInt()).isOne();
    }

    @Test
    void aSignalEndsAWaitingSolveAndItsCommand() throws Exception {
        Cli result = interrupt("solve", PROBLEMS);
        assertThat(result.status()).isNotZero();
        assertThat(result.out()).isEmpty();
    }

    @Test
    void whatJavaCodePrintsStaysOutOfTheResultsAndItsExitIsAFailure() throws Exception {
        Path file = Files.writeString(
                folder.resolve("Mine.java"),
                Files.readString(EXAMPLE)
                        .replace("return true;", "System.out.println(7); System.exit(0); return true;"));
        Cli result = finish(Launched.command("solve --json", PROBLEMS, "--beamformer", file));
        result.failedWith(1, "7\ntwrelay: the beamformer Mine, in call 1, called System.exit at Mine.java:");
        assertThat(result.out()).isEmpty();
    }

    @Test
    void aRuntimeWithoutACompilerAsksForAJdkOrAJar() throws Exception {
        ProcessBuilder command = Launched.command("solve", PROBLEMS, "--beamformer", EXAMPLE);
        command.environment().merge("TWRELAY_JAVA_OPTS", " --limit-modules=java.se,jdk.management", String::concat);
        finish(command).refused("install a JDK, or give the class in a .jar");
    }

    @Test
    void theStagesAllocateNothingAroundCodeThatDoes() throws Exception {
        JsonNode summary = finish(Launched.command(
                        "run --json --frames 60 --beamformer",
                        EXAMPLE,
                        "--estimator",
                        EXAMPLE.resolveSibling("LeastSquares.java")))
                .json();
        assertThat(summary.at("/beamformer/allocated_bytes").asLong()).isPositive();
        assertThat(summary.get("hot_path_bytes").asLong()).isZero();
    }
}
