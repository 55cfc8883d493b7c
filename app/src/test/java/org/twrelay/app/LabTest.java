package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The scenes of docs/air.md, over a few of its seeds. */
class LabTest {
    /** The relay of the first release, with nothing against the air. */
    private static final String UNCURED =
            "link.outage=none link.echo_residual_db=none array.predict=false link.margin_db=0 frame.version=1";

    static JsonNode run(String profile, int frames, String settings) {
        return Cli.run(
                        "run --json --frames",
                        frames,
                        Cli.profile(profile),
                        ("pipeline.warm_up_frames=0 " + settings).replaceAll("\\S+", "--set $0"))
                .json();
    }

    static List<JsonNode> seeds(int count, int frames, String settings) {
        return IntStream.rangeClosed(1, count)
                .parallel()
                .mapToObj(seed -> run("sim-lab", frames, "sim.seed=" + seed + " " + settings))
                .toList();
    }

    private static double mean(List<JsonNode> runs, String key) {
        return runs.stream()
                .mapToDouble(run -> run.get(key).asDouble(Double.NaN))
                .average()
                .orElseThrow();
    }

    private static List<String> linkNotes(JsonNode summary) {
        return summary.get("notes")
                .valueStream()
                .map(JsonNode::asText)
                .filter(note -> note.startsWith("The link"))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "4, link.target_db=20, 0.05, 2.5",
        "2, link.target_db=20, 0.1, 2.5",
        "4, sim.near_db=20, 0.05, 1.5",
        "2, sim.near_db=20, 0.2, 1.5",
        "4, sim.speed_kmh=3, 0.1, 2",
        "2, sim.speed_kmh=3, 0.2, 2"
    })
    void theTargetsAreMetAtTheTerminalsAndTheRelayKnowsIt(int antennas, String scene, double outage, double excessDb) {
        List<JsonNode> runs = seeds(5, 70, "radio.antennas=" + antennas + " " + scene);
        assertThat(mean(runs, "outage")).isLessThanOrEqualTo(outage);
        assertThat(runs.stream()
                        .mapToDouble(run -> run.get("median_excess_db").asDouble(Double.POSITIVE_INFINITY))
                        .sorted()
                        .toArray()[2])
                .isLessThan(excessDb);
        for (JsonNode run : runs) {
            for (int i = 0; i < 2; i++) {
                assertThat(run.get("links").get(i).get("reported_sinr_db").asDouble())
                        .isCloseTo(run.get("terminals").get(i).get("sinr_db").asDouble(), within(0.5));
            }
        }
    }

    /**
     * The outages are those of an air and a receiver written in NumPy from docs/frame.md, over 100 frames. That
     * receiver leaves its echo's image, which ours cancels, so a near terminal is compared without one.
     */
    @ParameterizedTest
    @CsvSource({
        "4, link.target_db=10, 0",
        "2, link.target_db=20, 0.93",
        "4, link.target_db=20, 0.64",
        "2, sim.near_db=20 sim.image_dbc=none, 0.69",
        "4, sim.near_db=20 sim.image_dbc=none, 0.5",
        "4, sim.speed_kmh=3 sim.phase_noise_deg=0 sim.image_dbc=none sim.amplifier_backoff_db=none, 0.57"
    })
    void withoutTheCuresTheLabMissesAsOftenAsAnIndependentAirDoes(int antennas, String scene, double outage) {
        String alike =
                " frame.beacon=false link.noise=6.3e-9 limit.backoff_db=0 calibration.enabled=false array.deskew=false"
                        + " array.remove_dc=false sim.coherence_frames=0 sim.chain_gain_db=0 sim.skew=0 "
                        + "sim.dc_offset=0 sim.clock_error_ppm=0";
        assertThat(mean(seeds(8, 25, UNCURED + alike + " radio.antennas=" + antennas + " " + scene), "outage"))
                .isCloseTo(outage, within(0.15));
    }

    @ParameterizedTest
    @CsvSource({
        "sim.speed_kmh=30, as the terminal reports, shorten frame.slot",
        "sim.near_db=30 radio.antennas=2 link.target_db=15, terminal 1 is short, Terminal 1 is far stronger",
        "sim.speed_kmh=3 " + UNCURED + ", probably short, array.predict = true",
        "sim.near_db=25 radio.antennas=2 " + UNCURED + ", terminal 1 is probably short, link.echo_residual_db"
    })
    void aShortLinkGetsItsCauseAndItsCure(String scene, String how, String cure) {
        assertThat(linkNotes(run("sim-lab", 80, scene))).anyMatch(note -> note.contains(how) && note.contains(cure));
    }

    @ParameterizedTest
    @CsvSource({"sim, radio.antennas=2 sim.snr_db=36", "sim-impaired, sim.seed=1", "sim-lab, sim.seed=1"})
    void aCleanRunHasNoSuchNoteAndClaimsNoReportsThatItLacks(String profile, String scene) {
        JsonNode summary = run(profile, 80, scene);
        assertThat(linkNotes(summary)).isEmpty();
        assertThat(summary.get("links"))
                .hasSize(2)
                .allMatch(link -> link.get("outage").isNull() != profile.equals("sim-lab"));
    }

    @Test
    void aTerminalCancelsAnEchoThirtyDecibelsOverItsPartner() {
        JsonNode summary = run("sim", 60, "sim.near_db=30 sim.noise_db=-85 radio.antennas=2");
        assertThat(summary.get("outage").asDouble()).isLessThan(0.05);
    }

    @Test
    void aSlowTransmitterIsNamed() {
        assertThat(run("sim", 40, "sim.settling=50").get("notes").toString()).contains("louder than its sounding");
    }

    @Test
    void theStagesAllocateNothingWithEveryCureAtWork() {
        JsonNode summary = run(
                "sim-lab",
                200,
                "pipeline.warm_up_frames=500 sim.speed_kmh=3 calibration.interval=1s"
                        + " sim.interferer_db=40 sim.interferer_duty=0.02");
        assertThat(summary.get("soundings_hit").asInt()).isPositive();
        assertThat(summary.get("hot_path_bytes").asInt()).isZero();
    }

    @Test
    void aClosedLoopRepeatsInAReplay(@TempDir Path folder) {
        JsonNode run = Cli.run(
                        "run --json --frames 40 --set pipeline.warm_up_frames=0 --set sim.speed_kmh=3 --set"
                                + " link.margin_db=-3",
                        Cli.profile("sim-lab"),
                        "--record",
                        folder.resolve("run"))
                .json();
        JsonNode again = Cli.run("replay --json", folder.resolve("run"), "--out", folder.resolve("out"))
                .json();
        assertThat(run.get("links").get(0).get("correction_db").asDouble())
                .isNotNaN()
                .isGreaterThan(1);
        assertThat(again.get("links")).isEqualTo(run.get("links"));
        assertThat(folder.resolve("out.sigmf-data")).hasSameBinaryContentAs(folder.resolve("run/tx.sigmf-data"));
    }
}
