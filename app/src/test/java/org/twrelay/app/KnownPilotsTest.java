package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** OFDM terminals that both send 802.11's training field, through three paths that the test draws. */
class KnownPilotsTest {
    private static final int M = 3;
    private static final int SLOT = 4096;
    private static final int[] STARTS = {77, 237};

    @TempDir
    Path folder;

    /** One slot, and so many samples of noise before it. */
    private static float[] uplink(int before, double echoAmplitude) throws IOException {
        SplittableRandom random = new SplittableRandom(3);
        float[] pilot = Iq.floats(Subcarriers.PILOT);
        float[] y = new float[2 * M * (before + SLOT - 90)];
        IntStream.range(0, y.length).forEach(j -> y[j] = (float) (3e-4 * random.nextGaussian()));
        for (int path = 0; path < 2 * M * 3; path++) {
            int terminal = path % 2;
            int delay = 2 * (path / (2 * M));
            double[] gain = random.doubles(2, -0.05, 0.05)
                    .map(part -> delay == 0 ? part : echoAmplitude * part)
                    .toArray();
            // The payload is more of the same pilot, which must not be taken for the sounding.
            for (int start : new int[] {STARTS[terminal], 1000 + 160 * terminal, 1320 + 160 * terminal}) {
                for (int j = 0, at = 2 * (M * (before + start + delay) + path / 2 % M);
                        j < pilot.length;
                        j += 2, at += 2 * M) {
                    y[at] += (float) (gain[0] * pilot[j] - gain[1] * pilot[j + 1]);
                    y[at + 1] += (float) (gain[0] * pilot[j + 1] + gain[1] * pilot[j]);
                }
            }
        }
        for (int j = 2 * M * (before + 500); j < 2 * M * (before + 1000); j++) {
            y[j] += (float) (0.03 * random.nextGaussian());
        }
        return y;
    }

    private Cli replay(float[] y, Object... more) throws IOException {
        return Cli.run(Stream.concat(
                        Stream.of(
                                "replay",
                                Iq.write(folder.resolve("in"), y),
                                "--format cf32_le --antennas 3 --json --force --config",
                                Cli.profile("renew-wideband"),
                                "--out",
                                folder.resolve("out")),
                        Stream.of(more))
                .toArray());
    }

    private JsonNode solution() throws IOException {
        return Cli.parse(Files.readString(folder.resolve("out.solutions.jsonl")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--kernel auto",
                "--kernel java",
                "--set pipeline.block=37",
                "--set array.taps=127",
                "--solver homotopy-published"
            })
    void theOutputIsTheTapsAppliedAndEachSubcarrierIsOnTarget(String variant) throws IOException {
        float[] y = uplink(0, 0.6);
        replay(y, variant).succeeded();
        Iq.assertIsFiltered(folder.resolve("out"), y);
        assertThat(Arrays.stream(Subcarriers.sinrsDb(y, M, STARTS, solution())))
                .allMatch(db -> Math.abs(db - 10) < 1.5);
    }

    @Test
    void oneMatrixFromAKnownPilotIsThatOfABlindSoundingOnAFlatChannel() throws IOException {
        double known =
                replay(uplink(0, 0), "--set array.taps=1").json().get("power").asDouble();
        JsonNode blind = replay(
                        uplink(0, 0),
                        "--set array.taps=1 --set frame.sounding=blind --set frame.pilots=none --offset 0")
                .json();
        assertThat(known).isCloseTo(blind.get("power").asDouble(), withinPercentage(1));
        assertThat(blind.get("notes")).isEmpty();
    }

    @Test
    void onMultipathItNamesTheFilter() throws IOException {
        assertThat(replay(uplink(0, 1), "--set array.taps=1")
                        .json()
                        .get("notes")
                        .toString())
                .containsPattern("array.taps = \\d+");
    }

    @Test
    void theFrameIsFoundByThePilots() throws IOException {
        replay(uplink(1234, 0.3)).succeeded();
        assertThat(solution().get("sample").asInt()).isEqualTo(1234);
    }

    @Test
    void whatCannotWorkIsRefusedWithItsCure() throws IOException {
        float[] y = uplink(0, 0);
        replay(y, "--set array.taps=32").refused("odd", "33");
        replay(y, "--set array.taps=131").refused("1 to 129");
        replay(y, "--set frame.pilots=none").refused("frame.pilots");
        replay(y, "--set frame.sounding1=[77,200]").refused("160 samples", "longer sounding window");
        replay(y, "--set frame.sounding=blind --set frame.pilots=none").refused("array.taps = 1");
        ByteBuffer doubles = ByteBuffer.allocate(8 * 128).order(ByteOrder.LITTLE_ENDIAN);
        new SplittableRandom(1).doubles(128).forEach(doubles::putDouble);
        replay(y, "--set", Path.of("frame.pilots=" + Files.write(folder.resolve("p"), doubles.array())))
                .refused("not raw cf32");
        replay(y, "--set", Path.of("frame.pilots=" + Iq.write(folder.resolve("p"), new float[320])))
                .refused("silent");
        replay(y, "--set", Path.of("frame.pilots=" + folder.resolve("absent"))).refused("absent");
    }
}
