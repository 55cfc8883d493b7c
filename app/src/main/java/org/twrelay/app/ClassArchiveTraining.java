package org.twrelay.app;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;

/** Does a little of each common command, so that the JVM sees which classes to keep in the launcher's archive. */
final class ClassArchiveTraining {
    private static final String PROFILE = """
            [frame]
            version = 2
            beacon = true
            [array]
            deskew = true
            [pipeline]
            warm_up_frames = 1
            """;
    private static final String CHANNELS = "{\"h1\": [[1, 0], [0, 1]], \"h2\": [[1, 0], [1, 0]]}";

    private ClassArchiveTraining() {}

    static void run() {
        try {
            run(Files.createTempDirectory("twrelay-training"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void run(Path folder) throws IOException {
        try {
            String profile =
                    Files.writeString(folder.resolve("profile.toml"), PROFILE).toString();
            String channels = Files.writeString(folder.resolve("channels.jsonl"), CHANNELS)
                    .toString();
            String samples =
                    Files.write(folder.resolve("samples"), new byte[4096]).toString();
            String run = folder.resolve("run").toString();
            execute("run", profile, "--frames", "5", "--record", run);
            execute("replay", run, "--json", "--out", run + "-again");
            execute(
                    "replay",
                    samples,
                    "--format",
                    "cf32_le",
                    "--antennas",
                    "2",
                    "--channels",
                    channels,
                    "--out",
                    run + "-raw");
            execute("solve", channels);
            execute("--help");
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
    }

    private static void execute(String... args) {
        Main.execute(Console.system(), new Interrupts(), args);
    }
}
