package org.twrelay.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class EmbeddedRelayTest {
    /** Runs the example in a JVM of its own, and returns all that it printed. */
    private static String runWith(String... flags) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(System.getProperty("java.home") + "/bin/java", "-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(flags));
        command.add(EmbeddedRelay.class.getName());
        return new String(
                new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .start()
                        .getInputStream()
                        .readAllBytes(),
                StandardCharsets.UTF_8);
    }

    @Test
    void aMissingJvmFlagIsNamed() throws IOException {
        assertThat(runWith())
                .contains("start java with --add-opens java.base/jdk.internal.misc=ALL-UNNAMED")
                .doesNotContain("Caused by");
    }

    @Test
    void theJavaKernelStandsInWithAWarning() throws IOException {
        assertThat(runWith(
                        "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                        "-Djna.nounpack=true",
                        "-Djna.nosys=true"))
                .contains("using the slower Java kernel", "1000 frames relayed");
    }

    @Test
    void theExampleMeetsItsTarget() {
        PrintStream original = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
        try {
            EmbeddedRelay.main(new String[0]);
        } finally {
            System.setOut(original);
        }
        assertThat(printed.toString(StandardCharsets.UTF_8))
                .startsWith("1000 frames relayed; terminal 2 hears terminal 1 at 10.0 dB");
    }
}
