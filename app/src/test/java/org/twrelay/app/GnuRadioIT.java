package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The radio over ZeroMQ with GNU Radio itself, and the two examples as Companion compiles them. */
class GnuRadioIT {
    private static final String PYTHON = "/usr/bin/python3";

    @TempDir
    Path folder;

    private int port;

    @BeforeEach
    void findPorts() {
        Cli.assumeInstalled(Files.exists(Path.of("/usr/bin/grcc")), "gnuradio");
        port = IntStream.iterate(15_600, first -> first + 20)
                .filter(first -> IntStream.range(first, first + 14).allMatch(GnuRadioIT::isFree))
                .findFirst()
                .orElseThrow();
    }

    private static boolean isFree(int number) {
        try (ServerSocket socket = new ServerSocket(number, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException taken) {
            return false;
        }
    }

    private Path profile(String name) throws IOException {
        String text = Pattern.compile(":56(\\d\\d)")
                .matcher(Files.readString(Cli.profile(name)))
                .replaceAll(found -> ":" + (port + Integer.parseInt(found.group(1))));
        return Files.writeString(
                folder.resolve(name + ".toml"),
                text.replace("../examples", Cli.ROOT.resolve("examples").toString()));
    }

    private Launched twrelay(String command, String profile, Object... more) throws IOException {
        return new Launched(Launched.command(Stream.concat(
                        Stream.of(command, profile(profile), "--json --set pipeline.warm_up_frames=0"), Stream.of(more))
                .toArray()));
    }

    private Launched flowgraph(String name) throws Exception {
        ProcessBuilder compiler = new ProcessBuilder(
                PYTHON,
                "/usr/bin/grcc",
                "-o",
                folder.toString(),
                Cli.ROOT.resolve("examples/gnuradio/" + name + ".grc").toString());
        new Launched(compiler).finish().succeeded();
        ProcessBuilder command =
                new ProcessBuilder(PYTHON, folder.resolve(name + ".py").toString(), "--port", Integer.toString(port));
        command.environment().put("QT_QPA_PLATFORM", "offscreen");
        return new Launched(command);
    }

    /** With a user's command too, for which the flowgraph has to wait. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRecordedUplinkComesBackEqualToItsReplay(boolean withCommand) throws Exception {
        Object solver = withCommand
                ? CommandAlgorithmTest.command(PYTHON + " '" + Cli.ROOT.resolve("examples/zero_forcing.py") + "'")
                : "--solver exact";
        Path run = folder.resolve("run");
        Cli.run("run --frames 40 --set radio.antennas=2 --set pipeline.warm_up_frames=0 --record", run, solver)
                .succeeded();
        Cli.run("replay", run, "--out", folder.resolve("replayed")).succeeded();
        float[] replayed = Iq.floats(folder.resolve("replayed.sigmf-data"));

        // The end of a run waits only briefly to deliver the silence after its last burst.
        float[] expected = Arrays.copyOf(replayed, replayed.length - 4 * 256);
        int turnValues = 4 * 4352;
        Path back = folder.resolve("back");
        String frame = "--frames 40 --set frame.slot=4096 --set frame.guard=256 --set frame.beacon=false --set "
                + "frame.version=1 --set link.outage=none"
                + " --set link.target_db=10 --set link.margin_db=0 --set array.predict=false --set "
                + "calibration.enabled=false";
        try (Launched graph = new Launched(new ProcessBuilder(
                        PYTHON,
                        Cli.ROOT
                                .resolve("app/src/test/python/play_and_record.py")
                                .toString(),
                        Integer.toString(port),
                        run.resolve("rx.sigmf-data").toString(),
                        back.toString(),
                        Integer.toString((turnValues + expected.length) / 4)));
                Launched relay = twrelay("run", "zmq", frame, solver)) {
            assertThat(relay.finish().json().get("frames").asInt()).isEqualTo(40);
            Launched.await(
                    () -> back.toFile().length() == 4L * (turnValues + expected.length) || !graph.process.isAlive());
        }
        float[] whole = new float[turnValues + expected.length];
        System.arraycopy(expected, 0, whole, turnValues, expected.length);
        assertThat(Arrays.mismatch(Iq.floats(back), whole)).isEqualTo(-1);
    }

    @Test
    void theAirSwapsTwoFilesAndItsDeathEndsTheRelayWithALine() throws Exception {
        Path one = Iq.write(folder.resolve("one"), Iq.noise(3000));
        Path two = Iq.write(folder.resolve("two"), Iq.noise(2001));
        try (Launched second = twrelay(
                        "terminal --id 2",
                        "zmq-terminal2",
                        "--send",
                        two,
                        "--receive",
                        folder.resolve("one-received"));
                Launched relay = twrelay("run", "zmq");
                Launched air = flowgraph("air");
                Launched first = twrelay(
                        "terminal --id 1",
                        "zmq-terminal1",
                        "--send",
                        one,
                        "--receive",
                        folder.resolve("two-received"))) {
            assertThat(first.finish().json().get("sinr_db").asDouble()).isCloseTo(15, within(1.0));
            second.finish().succeeded();
            air.process.destroyForcibly();
            Cli ended = relay.finish();
            assertThat(ended.err()).contains(port + " (zmq.rx)", "has gone");
            assertThat(ended.json().get("calibrations").asInt()).isOne();
            assertThat(ended.json().get("frames_unheard").asInt()).isLessThan(30);
            assertThat(ended.json().get("notes").toString())
                    .contains("has finished")
                    .doesNotContain("gains");
        }
        assertThat(folder.resolve("one-received")).hasSameBinaryContentAs(one);
        assertThat(folder.resolve("two-received")).hasSameBinaryContentAs(two);
    }

    @Test
    void theOfdmTerminalsMeasureTheirTargets() throws Exception {
        try (Launched terminals = flowgraph("ofdm_terminals");
                Launched relay = twrelay(
                        "run",
                        "zmq-ofdm",
                        "--frames 120 --set pipeline.warm_up_frames=300 --record",
                        folder.resolve("run"))) {
            assertThat(relay.finish().json().get("hot_path_bytes").asInt()).isZero();
            List<String> lines = terminals
                    .process
                    .inputReader(StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("terminal"))
                    .limit(4)
                    .toList();
            assertThat(lines)
                    .anyMatch(line -> line.startsWith("terminal 2"))
                    .allMatch(line -> Math.abs(Double.parseDouble(line.split(" ", -1)[3]) - 15) < 1);
        }
        Cli.run("replay", folder.resolve("run"), "--out", folder.resolve("again"))
                .succeeded();
        assertThat(folder.resolve("again.sigmf-data")).hasSameBinaryContentAs(folder.resolve("run/tx.sigmf-data"));
    }

    @ParameterizedTest
    @CsvSource({"run, zmq", "calibrate, zmq", "terminal --id 1, zmq-terminal1"})
    void withNoPeerItSaysWhatItWaitsForAndASignalEndsIt(String command, String profile) throws Exception {
        try (Launched waiting =
                twrelay(command + (command.equals("calibrate") ? " --out " + folder.resolve("saved") : ""), profile)) {
            assertThat(waiting.nextErrorLine())
                    .contains("nothing listens at tcp://127.0.0.1:", "nothing has connected to");
            waiting.process.toHandle().destroy();
            assertThat(waiting.finish().status()).isEqualTo(command.equals("run") ? 0 : 1);
        }
    }

    /** A flowgraph that sends both antennas' samples straight back, through these blocks. */
    private Launched loop(String source, String sink) throws IOException {
        return new Launched(new ProcessBuilder(PYTHON, "-c", """
                import sys
                from gnuradio import gr, zeromq
                graph, port = gr.top_block(), int(sys.argv[1])
                for m in (0, 1):
                    source = getattr(zeromq, sys.argv[2])(8, 1, f"tcp://127.0.0.1:{port + 10 + m}")
                    graph.connect(source, getattr(zeromq, sys.argv[3])(8, 1, f"tcp://127.0.0.1:{port + m}"))
                graph.run()
                """, Integer.toString(port), source, sink));
    }

    @ParameterizedTest
    @CsvSource({"req_source, pub_sink, (zmq.rx), REP sink", "pull_source, rep_sink, (zmq.tx), REQ source"})
    void aBlockOfTheWrongTypeEndsTheRun(String source, String sink, String setting, String cure) throws Exception {
        try (Launched graph = loop(source, sink);
                Launched relay = twrelay("run", "zmq")) {
            Cli ended = relay.finish();
            ended.failedWith(1, "wrong type");
            assertThat(ended.err().lines().filter(line -> !line.startsWith("warning: waiting")))
                    .singleElement()
                    .asString()
                    .contains(setting, cure);
            assertThat(graph.process.isAlive()).isTrue();
        }
    }

    @Test
    void aFlowgraphThatHasServedARunIsToBeRestarted() throws Exception {
        try (Launched air = flowgraph("air")) {
            // With no terminals the air stands still, and its sources are left waiting for this relay's answers.
            for (int run = 0; run < 2; run++) {
                try (Launched relay = twrelay("run", "zmq")) {
                    Launched.await(() -> relay.nextErrorLine().contains("restart the flowgraph"));
                    relay.process.toHandle().destroy();
                    relay.finish().succeeded();
                }
            }
            assertThat(air.process.isAlive()).isTrue();
        }
    }
}
