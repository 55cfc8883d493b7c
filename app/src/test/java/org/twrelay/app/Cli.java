package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;

/** Runs a command in this JVM, as a user would from a shell. */
public record Cli(int status, String out, String err) {
    public static final Path ROOT = Path.of(System.getProperty("twrelay.root"));

    /** Each argument is a path, a number, or words with spaces between them. */
    public static Cli run(Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Main.execute(
                new Console(out, err, false), new Interrupts(), words(arguments).toArray(String[]::new));
        return new Cli(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    static Stream<String> words(Object... arguments) {
        return Stream.of(arguments)
                .flatMap(a -> a instanceof String text ? Stream.of(text.split(" ")) : Stream.of(a.toString()));
    }

    public static Path profile(String name) {
        return ROOT.resolve("config/" + name + ".toml");
    }

    /** Public data, which is not part of the project. A test that needs it is skipped without it. */
    static Path publicData(String name) {
        Path data = ROOT.resolveSibling("shared/data");
        assumeTrue(Files.isDirectory(data), "the public data is not at " + data);
        return data.resolve(name);
    }

    static void assumeInstalled(boolean installed, String what) {
        assumeTrue(installed || Boolean.getBoolean("twrelay.complete"), "install " + what);
    }

    static void assumeVirtualUsrp() {
        assumeInstalled(
                Files.exists(ROOT.resolve("native/target/uhd-modules/libtwrelay_virtual.so")),
                "libuhd-dev and libboost-dev");
    }

    static List<JsonNode> jsonLines(String text) {
        return text.lines().map(Cli::parse).toList();
    }

    static JsonNode parse(String json) {
        return StrictJson.parse(json);
    }

    public Cli succeeded() {
        assertThat(status).as(err + out).isZero();
        return this;
    }

    public JsonNode json() {
        assertThat(succeeded().out).hasLineCount(1);
        return parse(out);
    }

    void failedWith(int expected, String cause) {
        assertThat(status).as(err).isEqualTo(expected);
        assertThat(err).contains(cause);
    }

    /** Exit status 2, with one line and no result. */
    public void refused(String... causes) {
        assertThat(status).as(err).isEqualTo(2);
        assertThat(err).hasLineCount(1).startsWith("twrelay: ").contains(causes).doesNotContain("Exception");
        assertThat(out).isEmpty();
    }
}
