package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Among other people's signals, the relay holds its targets where it can, and tells the truth where it cannot. */
class SharedBandTest {
    private static final int SEEDS = 3;
    private static final String BURSTS = "sim.interferer_duty=0.1 sim.interferer_burst=0.0008 sim.interferer_db=";

    /** How a note names each cause, or owns that it knows none. */
    private static final Map<String, String> CAUSES = Map.of(
            "limit", "does not fit the power limit",
            "motion", "change within a frame",
            "band", "array.taps",
            "payload", "weaker than its sounding",
            "distortion", "The radios distort the signal",
            "near", "far stronger",
            "interference", "Something else transmits",
            "unknown", "does not know why");

    /** The scene, the most outage that each link may have, and the causes that are true of it. */
    static Stream<Arguments> scenes() {
        return Stream.of(
                Arguments.of(BURSTS + 40, 0.05, 0.05, "interference"),
                Arguments.of(BURSTS + "40 sim.interferer_directions=2", 0.1, 0.1, "interference"),
                Arguments.of("sim.interferer_db=40", 0.1, 0.1, "interference"),
                Arguments.of(
                        "sim.tone_db=30 sim.tone_offset=-77.7kHz sim.terminal_delay=100", 0.05, 0.05, "interference"),
                Arguments.of("sim.terminal_delay=100 sim.restart_frame=30", 0.0, 0.0, "unknown"),
                Arguments.of(
                        BURSTS + "20 sim.interferer_terminals_db=20 sim.speed_kmh=3",
                        0.15,
                        0.15,
                        "interference motion"),
                Arguments.of("limit.max_power=0.0002 link.target_db=[20,5]", 1.0, 0.05, "limit"),
                Arguments.of(
                        "sim.fade_db=20 sim.fade_frame=30 sim.fade_frames=20 sim.direct_db=30", 0.05, 0.05, "unknown"),
                Arguments.of(
                        "link.target_db=28 sim.snr_db=45 sim.phase_noise_deg=3 frame.slot=4096"
                                + " link.echo_residual_db=none",
                        1.0,
                        1.0,
                        "distortion"));
    }

    @ParameterizedTest
    @MethodSource("scenes")
    void theTargetsHoldAndTheClaimsAreTrue(String scene, double first, double second, String trueCauses) {
        // Bursts at a terminal can only be outshouted, and the loop takes some fifty frames to learn by how much.
        int frames = scene.contains("terminals_db") ? 160 : 80;
        List<JsonNode> runs = LabTest.seeds(SEEDS, frames, scene);
        for (int i = 0; i < 2; i++) {
            double outage = mean(runs, "/terminals/" + i + "/outage");
            assertThat(outage).isBetween(0.0, i == 0 ? first : second);
            assertThat(mean(runs, "/links/" + i + "/outage")).isCloseTo(outage, within(0.03));
        }
        assertThat(mean(runs, "/frames_relayed")).isBetween(frames - 12.0, (double) frames);
        List<String> named = CAUSES.keySet().stream()
                .filter(cause -> runs.stream()
                        .anyMatch(run -> run.get("notes").toString().contains(CAUSES.get(cause))))
                .toList();
        assertThat(named).isSubsetOf((trueCauses + " unknown").split(" "));
        for (JsonNode run : runs) {
            for (int i = 0; i < 2; i++) {
                assertThat(run.get("notes").toString().contains("The link to terminal " + (i + 1)))
                        .isEqualTo(run.get("links").get(i).get("outage").asDouble() > 0.1);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"14, under the model", "-14, over the model"})
    void aLoopAtEitherEndOfItsRangeHasANote(double marginDb, String note) {
        assertThat(LabTest.run("sim-lab", 90, "frame.slot=2048 link.target_db=12 link.margin_db=" + marginDb)
                        .get("notes")
                        .toString())
                .contains("at the end of its range, 10 dB " + note);
    }

    private static double mean(List<JsonNode> runs, String pointer) {
        return runs.stream()
                .mapToDouble(run -> run.at(pointer).asDouble(Double.NaN))
                .average()
                .orElseThrow();
    }
}
