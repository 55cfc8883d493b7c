package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a whole process shows: signals, pipes, a small heap and a missing library. */
class ProcessIT {
    private static final Path CHANNELS = Cli.ROOT.resolve("examples/channels.csv");

    @TempDir
    Path folder;

    private Launched recordUntilSomeFramesAreSaved(Path run) throws Exception {
        Launched relay =
                new Launched(Launched.command("run --json --frames 100000 --set radio.antennas=2 --record", run));
        Path sent = run.resolve("tx.sigmf-data");
        Launched.await(() -> !relay.process.isAlive() || (Files.exists(sent) && Files.size(sent) > 3_000_000));
        return relay;
    }

    @Test
    void aSignalDrainsTheRingClosesTheFilesAndPrintsTheSummary() throws Exception {
        Path run = folder.resolve("run");
        try (Launched relay = recordUntilSomeFramesAreSaved(run)) {
            relay.process.toHandle().destroy();
            JsonNode summary = relay.finish().json();
            assertThat(summary.get("frames_relayed")).isEqualTo(summary.get("frames"));
            assertThat(summary.get("hot_path_bytes").asInt()).isZero();
            assertThat(run.resolve("tx.sigmf-data"))
                    .hasSize(16L * 8704 * summary.get("frames").asInt());
        }
    }

    @Test
    void afterAKillWhatReachedTheDiskReplays() throws Exception {
        Path run = folder.resolve("run");
        try (Launched relay = recordUntilSomeFramesAreSaved(run)) {
            relay.process.destroyForcibly().waitFor();
        }
        Cli.run("replay", run, "--out", folder.resolve("out")).succeeded();
        long agreed = Files.mismatch(folder.resolve("out.sigmf-data"), run.resolve("tx.sigmf-data"));
        assertThat(agreed).isIn(-1L, Files.size(run.resolve("tx.sigmf-data")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"shared", "dedicated"})
    void aSignalEndsTheReplayOfAStalledPipeWithItsSummary(String threads) throws Exception {
        String flags =
                "replay - --json --format cf32_le --antennas 2 --set pipeline.threads=" + threads + " --channels";
        try (Launched relay = new Launched(Launched.command(flags, CHANNELS, "--out", folder.resolve("out")))) {
            relay.process.getOutputStream().write(new byte[16 * 40_000]);
            relay.process.getOutputStream().flush();
            Path partial = folder.resolve("out.sigmf-data.partial");
            Launched.await(() -> Files.exists(partial) && Files.size(partial) > 0);
            relay.process.toHandle().destroy();
            Cli result = relay.finish();
            result.failedWith(1, "stopped before the end");
            assertThat(folder.resolve("out.sigmf-data"))
                    .hasSize(16 * Cli.parse(result.out()).get("samples").asLong());
            assertThat(folder).isDirectoryNotContaining("glob:**.partial");
        }
    }

    @Test
    void aReplayThatIsStoppedGivesBackTheRoomThatItTookForTheWholeFile() throws Exception {
        Path in = Files.write(folder.resolve("in"), new byte[1 << 24]);
        String flags = "--json --format cf32_le --antennas 2 --rate 10k --paced --channels";
        try (Launched relay =
                new Launched(Launched.command("replay", in, flags, CHANNELS, "--out", folder.resolve("out")))) {
            Path solutions = folder.resolve("out.solutions.jsonl.partial");
            Launched.await(() -> Files.exists(solutions) && Files.size(solutions) > 0);
            assertThat(folder.resolve("out.sigmf-data.partial")).hasSize(1 << 24);
            relay.process.toHandle().destroy();
            Cli result = relay.finish();
            result.failedWith(1, "stopped before the end");
            assertThat(folder.resolve("out.sigmf-data"))
                    .hasSize(16 * Cli.parse(result.out()).get("samples").asLong());
        }
    }

    @Test
    void aSignalEndsAReplayWhoseReaderHasStalled() throws Exception {
        Path in = Files.write(folder.resolve("in"), new byte[1 << 26]);
        try (Launched relay = new Launched(
                Launched.command("replay", in, "--out - --format cf32_le --antennas 2 --channels", CHANNELS))) {
            assertThat(relay.process.getInputStream().read()).isZero();
            relay.process.toHandle().destroy();
            relay.process.waitFor();
            relay.finish().failedWith(1, "twrelay: ");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "TWRELAY_JAVA_OPTS, -XX:+UseG1GC",
        "TWRELAY_JAVA_OPTS, -Xmx48m",
        "JAVA_TOOL_OPTIONS, -XX:+UseParallelGC",
        "JDK_JAVA_OPTIONS, -XX:MaxHeapSize=48m"
    })
    void aUsersOwnCollectorOrHeapReplacesTheLaunchers(String variable, String flag) throws Exception {
        ProcessBuilder command = Launched.command("run --frames 2 --json --set pipeline.warm_up_frames=0");
        command.environment().remove("TWRELAY_JAVA_OPTS");
        command.environment().put(variable, flag);
        assertThat(new Launched(command).finish().json().get("frames_relayed").asInt())
                .isEqualTo(2);
    }

    @Test
    void aCopyInAnotherPlaceGetsAClassArchiveOfItsOwn() throws Exception {
        Path jar = Files.copy(Cli.ROOT.resolve("app/target/twrelay.jar"), folder.resolve("twrelay.jar"));
        Files.createSymbolicLink(folder.resolve("lib"), Cli.ROOT.resolve("app/target/lib"));
        ProcessBuilder command = Launched.command("solve", CHANNELS);
        command.environment().put("TWRELAY_JAR", jar.toString());
        command.environment().put("TWRELAY_JAVA_OPTS", "-Xlog:class+load:file=" + folder.resolve("loaded"));
        assertThat(new Launched(command).finish().succeeded().err()).isEmpty();
        assertThat(folder.resolve("loaded"))
                .content()
                .contains(
                        "solver.ExactMethod source: shared objects file",
                        "picocli.CommandLine source: shared objects file");
    }

    @Test
    void aSlotPastTheLimitIsRefusedBeforeAnythingIsBuiltForIt() throws Exception {
        new Launched(Launched.command("run --set radio.antennas=64 --set frame.slot=1048576"))
                .finish()
                .refused("at most 32768");
    }

    @Test
    void aHomeThatIsMountedNoexecStillOpensAUsrp() throws Exception {
        Cli.assumeVirtualUsrp();
        List<String> mounted = List.of(
                "unshare", "-rm", "sh", "-c", "mount -t tmpfs -o noexec none \"$0\" && exec \"$@\"", folder.toString());
        assumeTrue(
                new ProcessBuilder(Stream.concat(mounted.stream(), Stream.of("true"))
                                        .toList())
                                .start()
                                .waitFor()
                        == 0,
                "this user cannot mount a folder");
        ProcessBuilder command = Launched.command(
                "run",
                Cli.profile("usrp-virtual"),
                "--frames 3 --json --set pipeline.warm_up_frames=0",
                "--set usrp.args=type=twrelay_virtual,clock=stepped");
        command.command(
                Stream.concat(mounted.stream(), command.command().stream()).toList());
        command.environment().put("XDG_CACHE_HOME", folder.toString());
        assertThat(new Launched(command).finish().json().get("kernel").asText()).isNotEqualTo("java");

        command.environment().put("TWRELAY_JAVA_OPTS", "-Djna.tmpdir=" + folder);
        Cli forced = new Launched(command).finish();
        forced.failedWith(2, "-Djna.tmpdir=DIR");
        assertThat(forced.err()).doesNotContain("\tat ");
    }

    @Test
    void theRelaySitsBetweenTwoPipes() throws Exception {
        Path in = Iq.write(folder.resolve("in"), Iq.noise(4 * 70_001));
        String flags = "--format cf32_le --antennas 2 --start 300 --channels";
        Cli.run("replay", in, flags, CHANNELS, "--out", folder.resolve("file")).succeeded();
        ProcessBuilder command = Launched.command("replay - --out -", flags, CHANNELS)
                .redirectOutput(folder.resolve("piped").toFile());
        try (Launched relay = new Launched(command)) {
            try (OutputStream pipe = relay.process.getOutputStream()) {
                Files.copy(in, pipe);
            }
            assertThat(relay.finish().succeeded().err()).contains("69701");
        }
        assertThat(folder.resolve("piped")).hasSameBinaryContentAs(folder.resolve("file.sigmf-data"));
    }

    @Test
    void theArraysOfSolveNeedNoMemory() throws Exception {
        String problem = "{\"h1\": [[1, 0], [0, 1], [1, 1], [0, 0]], \"h2\": [[1, 0], [1, 0], [0, 0], [0, 1]]}\n";
        Path problems = Files.writeString(folder.resolve("many.jsonl"), problem.repeat(100_000));
        ProcessBuilder command = Launched.command("solve", problems, "--out", folder.resolve("out.npz"))
                .redirectOutput(ProcessBuilder.Redirect.DISCARD);
        command.environment().put("TWRELAY_JAVA_OPTS", "-Xmx32m");
        new Launched(command).finish().succeeded();
        try (ZipFile saved = new ZipFile(folder.resolve("out.npz").toFile())) {
            assertThat(saved.getEntry("A.npy").getSize()).isEqualTo(128 + 100_000 * 4 * 4 * 16);
        }
        assertThat(folder).isDirectoryNotContaining("glob:**.partial");
    }

    @Test
    void aReaderThatGoesAwayEndsTheReplayWithOneLine() throws Exception {
        Path in = Files.write(folder.resolve("in"), new byte[1 << 26]);
        Path errors = folder.resolve("errors");
        Process relay = Launched.command("replay", in, "--out - --format cf32_le --antennas 2 --channels", CHANNELS)
                .redirectError(errors.toFile())
                .start();
        relay.getInputStream().close();

        assertThat(relay.waitFor()).isOne();
        assertThat(errors).content().hasLineCount(1).contains("cannot write the output: broken pipe");
    }

    @Test
    void namedPipesServeAsOneAntennaEach() throws Exception {
        Path antenna = Iq.write(folder.resolve("antenna"), Iq.noise(2 * 50_000));
        Cli.run("replay", antenna, antenna, "--format cf32_le --channels", CHANNELS, "--out", folder.resolve("file"))
                .succeeded();
        assertThat(new ProcessBuilder("mkfifo", "0", "1")
                        .directory(folder.toFile())
                        .start()
                        .waitFor())
                .isZero();
        try (Launched writer = new Launched(
                new ProcessBuilder("sh", "-c", "cat antenna >0 & cat antenna >1; wait").directory(folder.toFile()))) {
            Cli.run(
                            "replay",
                            folder.resolve("0"),
                            folder.resolve("1"),
                            "--format cf32_le --channels",
                            CHANNELS,
                            "--out",
                            folder.resolve("piped"))
                    .succeeded();
            writer.finish().succeeded();
        }
        assertThat(folder.resolve("piped.sigmf-data")).hasSameBinaryContentAs(folder.resolve("file.sigmf-data"));
    }

    @Test
    void theLargestSlotRunsAndHugeMetadataIsRefusedUnderASmallHeap() throws Exception {
        Path in = Files.write(folder.resolve("in"), new byte[1 << 20]);
        String largest = "--format ci8 --antennas 64 --set frame.slot=32768 --set array.deskew=true --set "
                + "pipeline.threads=dedicated --out";
        new Launched(Launched.command("replay", in, largest, folder.resolve("out")))
                .finish()
                .succeeded();
        Path metadata = Files.writeString(
                folder.resolve("a.sigmf-meta"), "{\"captures\": [" + "{\"a\":{}},".repeat(6_000_000) + "]}");
        new Launched(Launched.command("inspect", metadata)).finish().refused("more than 1000000 values");
    }

    @Test
    void withoutTheNativeLibrariesTheRestStillRunsAndSaysWhatIsMissing() throws Exception {
        ProcessBuilder command = Launched.command("run --frames 5 --json --set pipeline.warm_up_frames=0");
        command.environment().put("TWRELAY_JAVA_OPTS", "-Djna.nounpack=true -Djna.nosys=true");
        Cli result = new Launched(command).finish();
        assertThat(result.json().get("kernel").asText()).isEqualTo("java");
        assertThat(result.err()).hasLineCount(1).contains("slower Java kernel");

        new Launched(Launched.command("run", Cli.profile("usrp-virtual"), "--set usrp.library=/nowhere/libuhd.so"))
                .finish()
                .refused("apt install libuhd-dev");
    }

    /** The library is one that cannot load, so even a broken guard could not start a search. */
    @Test
    void deviceArgumentsWithoutATypeAreRefused() throws Exception {
        String settings = "--set usrp.library=/nowhere/libuhd.so --set usrp.args=serial=V1";
        new Launched(Launched.command("loopback --json", Cli.profile("usrp-virtual"), settings))
                .finish()
                .failedWith(2, "broadcasts");
    }
}
