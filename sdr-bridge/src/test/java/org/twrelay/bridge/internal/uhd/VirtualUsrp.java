package org.twrelay.bridge.internal.uhd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the tests that go through libuhd share. They are skipped without it, except under scripts/test. */
public final class VirtualUsrp {
    public static final String TYPE = "type=twrelay_virtual";

    private VirtualUsrp() {}

    public static void assumeBuilt() {
        boolean built = Files.exists(Path.of(System.getenv("UHD_MODULE_PATH"), "libtwrelay_virtual.so"));
        assumeTrue(built || Boolean.getBoolean("twrelay.complete"), "install libuhd-dev and libboost-dev");
    }

    /** Runs a program that has to succeed, and returns all that it printed. */
    static String run(Path folder, String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
