package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
