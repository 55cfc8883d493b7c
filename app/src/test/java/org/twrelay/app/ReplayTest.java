package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
    private static final Path CHANNELS = Cli.ROOT.resolve("examples/channels.csv");
    private static final String RAW = "--format cf32_le --antennas 2";
    private static final String COLD = "--set pipeline.warm_up_frames=0";
    private static final int PERIOD_VALUES = 8 * 8704;

    private final float[] y = Iq.noise(4 * 50_000);

    @TempDir
    Path folder;

    private Path in;
    private Path out;

    @BeforeEach
    void writeInput() throws IOException {
        in = Iq.write(folder.resolve("in.dat"), y);
        out = folder.resolve("out");
    }

    private float[] output() throws IOException {
        return Iq.floats(folder.resolve("out.sigmf-data"));
    }

    private Path record(Object... arguments) {
        Path run = folder.resolve("run");
        Cli.run(Stream.concat(Stream.of("run", COLD, "--record", run), Stream.of(arguments))
                        .toArray())
                .succeeded();
        return run;
    }

    @ParameterizedTest
    @ValueSource(strings = {"--kernel auto", "--kernel java", "--solver direct", "--set pipeline.threads=dedicated"})
    void theOutputIsATimesYAndAChangesOnItsSample(String variant) throws IOException {
        Cli.run("replay", in, RAW, "--channels", CHANNELS, "--out", out, variant)
                .succeeded();
        Iq.assertIsAy(out, y);
        assertThat(Cli.jsonLines(Files.readString(folder.resolve("out.solutions.jsonl"))))
                .map(line -> line.get("name").asText() + " " + line.get("sample"))
                .containsExactly("before 0", "after 20000");
    }

    @Test
    void aStartAndALengthMayBeTimes() throws IOException {
        Cli.run("replay", in, RAW, "--rate 1M --start 15ms --length 10000 --channels", CHANNELS, "--out", out)
                .succeeded();
        Iq.assertIsAy(out, Arrays.copyOfRange(y, 4 * 15_000, 4 * 25_000));
        assertThat(Files.readString(folder.resolve("out.solutions.jsonl"))).contains("\"sample\":5000,");
    }

    @Test
    void withoutFramesABadSampleCostsOnlyItself() throws IOException {
        y[4 * 777 + 3] = Float.NaN;
        JsonNode summary = Cli.run("replay", Iq.write(in, y), RAW, "--json --channels", CHANNELS, "--out", out)
                .json();
        assertThat(summary.get("samples_not_finite").asInt()).isEqualTo(1);
        Arrays.fill(y, 4 * 777, 4 * 778, 0);
        Iq.assertIsAy(out, y);
    }

    @Test
    void badInputLeavesNoOutput() throws IOException {
        Cli.run("replay", in, "--format cf32_le --channels", CHANNELS, "--out", out)
                .refused("2 antennas", "recording has 1");
        Cli.run("replay", in, "--channels", CHANNELS, "--out", out).refused("--format");
        Cli.run("replay", in, RAW, "--start 60000 --channels", CHANNELS, "--out", out)
                .refused("--start");
        Cli.run("replay", in, "--format cu8 --antennas 64 --set frame.slot=1000000 --offset 0 --out", out)
                .refused("at most 32768");
        Cli.run("replay", in, RAW, "--channels", CHANNELS, "--out", out.resolve("x"))
                .refused("folder that exists");
        try (Stream<Path> files = Files.list(folder)) {
            assertThat(files).containsExactly(in);
        }
    }

    @Test
    void neitherAnInputNorAnEarlierOutputIsOverwritten() throws IOException {
        Cli.run("replay", in, RAW, "--channels", CHANNELS, "--out", out).succeeded();
        Cli.run("replay", in, RAW, "--length 5 --channels", CHANNELS, "--out", out)
                .refused("--force");
        Cli.run("replay", out, "--channels", CHANNELS, "--force --out", out).refused("is also an input");
        Files.createSymbolicLink(folder.resolve("link.sigmf-data"), in);
        Cli.run("replay", in, RAW, "--channels", CHANNELS, "--force --out", folder.resolve("link"))
                .refused("is also an input");
        Iq.assertIsAy(out, y);
        Cli.run("replay", in, RAW, "--length 5 --channels", CHANNELS, "--force --out", out)
                .succeeded();
        assertThat(output()).hasSize(20);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--set radio.format=cf32 --set pipeline.threads=shared",
                "--set radio.format=sc16 --set pipeline.threads=dedicated"
            })
    void aRecordedRunReplaysBitForBit(String variant) {
        Path run = record(Cli.profile("sim-impaired"), "--frames 30 --set calibration.interval=100ms", variant);
        assertThat(Cli.run("replay", run, "--json --out", out)
                        .json()
                        .get("frames_relayed")
                        .asInt())
                .isGreaterThan(20);
        assertThat(folder.resolve("out.sigmf-data")).hasSameBinaryContentAs(run.resolve("tx.sigmf-data"));
        assertThat(folder.resolve("out.solutions.jsonl")).hasSameBinaryContentAs(run.resolve("solutions.jsonl"));
    }

    @ParameterizedTest
    @CsvSource({"shared, 0", "dedicated, 0", "shared, 40", "dedicated, 40"})
    void soDoesOneWithFaultsAndASavedCalibration(String threads, int reportDelayMs) {
        Cli.assumeVirtualUsrp();
        Path calibration = folder.resolve("calibration.json");
        String device = "--set usrp.args=type=twrelay_virtual,clock=stepped,mismatch_db=3";
        Cli.run("calibrate", Cli.profile("usrp-virtual"), COLD, device, "--out", calibration)
                .succeeded();
        Path run = record(
                Cli.profile("usrp-virtual"),
                "--frames 30 --set pipeline.threads=" + threads + " --set",
                Path.of("calibration.file=" + calibration),
                device + ",late_at=0.05,overflow_at=0.122,underflow_at=0.3,drop_at=0.4,report_delay_ms="
                        + reportDelayMs);
        JsonNode summary = Cli.run("replay", run, "--json --out", out).json();
        assertThat(summary.get("frames_late").asInt()).isEqualTo(2);
        assertThat(summary.get("frames_damaged").asInt()).isPositive();
        assertThat(summary.get("frames_calibrating").asInt()).isZero();
        assertThat(folder.resolve("out.sigmf-data")).hasSameBinaryContentAs(run.resolve("tx.sigmf-data"));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void everyFormatVersionStillOpens(int version) throws IOException {
        Path run = Cli.ROOT.resolve("app/src/test/resources/recording-v" + version);
        Cli.run("replay", run, "--out", out).succeeded();
        assertThat(output()).containsExactly(Iq.floats(run.resolve("tx.sigmf-data")), within(1e-4f));
        assertThat(Iq.floats(run.resolve("tx.sigmf-data"))[4 * 600]).isNotZero();
    }

    @Test
    void aNewerFormatVersionIsRefused() throws IOException {
        Path manifest = record("--frames 1").resolve("recording.json");
        Files.writeString(manifest, Files.readString(manifest).replace("\"version\" : 2", "\"version\" : 4"));
        Cli.run("replay", manifest.getParent(), "--out", out).refused("upgrade twrelay");
    }

    @ParameterizedTest
    @CsvSource({
        "--set frame.sounding=pilot, 0",
        "--offset 6704, 0",
        "--set frame.sounding=blind" + " --set frame.quiet=[0;128] --set frame.sounding1=[148;276] --set "
                + "frame.sounding2=[316;444], 3"
    })
    void aRecordingThatStartsInMidFrameIsAligned(String frame, int tolerance) throws IOException {
        float[] whole = Iq.floats(record("--frames 5").resolve("rx.sigmf-data"));
        Iq.write(in, Arrays.copyOfRange(whole, 8 * 2000, whole.length));
        Cli.run("replay", in, "--format cf32_le --antennas 4 --out", out, frame.replace(';', ','))
                .succeeded();
        List<JsonNode> solutions = Cli.jsonLines(Files.readString(folder.resolve("out.solutions.jsonl")));
        assertThat(solutions).hasSize(4);
        assertThat(solutions.get(0).get("sample").asInt()).isCloseTo(6704, within(tolerance));
    }

    @Test
    void framesStayAlignedAfterAGapInTheGlobalIndex() throws IOException {
        Path run = record("--frames 4");
        float[] whole = Iq.floats(run.resolve("rx.sigmf-data"));
        float[] cut = Arrays.copyOf(whole, whole.length - 8 * 3000);
        System.arraycopy(
                whole, PERIOD_VALUES + 8 * 4000, cut, PERIOD_VALUES + 8 * 1000, cut.length - PERIOD_VALUES - 8 * 1000);
        Iq.write(folder.resolve("cut.sigmf-data"), cut);
        Files.writeString(
                folder.resolve("cut.sigmf-meta"),
                "{\"global\": {\"core:datatype\": \"cf32_le\", \"core:num_channels\": 4}, \"captures\":"
                        + " [{\"core:sample_start\": 0}, {\"core:sample_start\": 9704,"
                        + " \"core:global_index\": 12704}]}");
        JsonNode summary =
                Cli.run("replay", folder.resolve("cut"), "--json --out", out).json();

        assertThat(summary.get("frames_relayed").asInt()).isEqualTo(3);
        float[] sent = Iq.floats(run.resolve("tx.sigmf-data"));
        assertThat(Arrays.copyOfRange(output(), cut.length - PERIOD_VALUES, cut.length))
                .containsExactly(Arrays.copyOfRange(sent, sent.length - PERIOD_VALUES, sent.length), within(1e-4f));
        assertThat(Files.readString(folder.resolve("out.sigmf-meta"))).contains("12704");
    }

    @Test
    void inspectShowsLevelDcAndClipping() throws IOException {
        Files.write(in, new byte[] {64, 0, 127, 0, 64, 0, -128, 0, 64, 0, 1, 0, 64, 0, 0, 0});
        JsonNode levels = Cli.run("inspect", in, "--format ci8 --antennas 2 --json")
                .json()
                .get("levels");
        assertThat(levels.get(0).get("level_dbfs").asDouble()).isCloseTo(-6.0206, within(1e-4));
        assertThat(levels.get(0).get("dc").toString()).isEqualTo("[0.5,0.0]");
        assertThat(levels.get(1).get("clipped").asInt()).isEqualTo(2);
    }
}
