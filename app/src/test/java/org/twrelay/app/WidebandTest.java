package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.bridge.DelayProfile;
import org.twrelay.solver.Method;

/** The filter on the simulated testbed, with twrelay's own terminals. */
class WidebandTest {
    private static final String OPEN_LOOP = "link.outage=none link.margin_db=0 ";

    @TempDir
    Path folder;

    private static JsonNode run(int frames, String settings) {
        return LabTest.run("sim-wideband", frames, settings);
    }

    private static double worstSinrDb(JsonNode summary) {
        return summary.get("terminals")
                .valueStream()
                .mapToDouble(terminal -> terminal.get("sinr_db").asDouble())
                .min()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sim.seed=1",
                "sim.seed=2 radio.antennas=2",
                "sim.seed=3 sim.delay_profile=tdl-c",
                "sim.seed=4 sim.delay_profile=tdl-d",
                "sim.seed=5 radio.format=sc16 sim.noise_db=-60 pipeline.threads=dedicated",
                "radio.antennas=16 array.taps=127",
                "sim.interferer_db=20",
                "solver.method=homotopy-published",
                "solver.method=matched",
                "sim.near_db=15 sim.phase_noise_deg=1 sim.image_dbc=-35 link.echo_residual_db=-25"
            })
    void mismatchedChainsMeetTheTargetsNearTheLeastPower(String scene) {
        JsonNode summary = run(45, scene);
        assertThat(summary.get("frames_relayed").asInt()).isGreaterThan(30);
        assertThat(summary.get("outage").asDouble()).isLessThanOrEqualTo(0.05);
        assertThat(summary.get("median_excess_db").asDouble(Double.NaN)).isLessThan(1);
        assertThat(summary.get("notes").toString()).doesNotContain("The link");
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void everySolverGivesWhatItsFilterWasDesignedForAndAllocatesNothing(Method method) {
        JsonNode summary = run(
                40,
                OPEN_LOOP + "array.predict=true calibration.interval=20ms pipeline.warm_up_frames=60 solver.method="
                        + method.label());
        assertThat(worstSinrDb(summary)).isCloseTo(10, within(method == Method.DIRECT ? 1.5 : 0.6));
        assertThat(summary.get("hot_path_bytes").asInt()).isZero();
    }

    @Test
    void oneMatrixMissesAndNamesTheFilter() {
        JsonNode summary = run(30, OPEN_LOOP + "array.taps=1 array.deskew=true sim.seed=2");
        assertThat(summary.get("outage").asDouble()).isNotNaN().isGreaterThan(0.5);
        assertThat(summary.get("notes").toString()).containsPattern("array.taps = (33|65)");
    }

    @Test
    void theFilterKeepsToThePowerLimitOrMutes() {
        double free = run(20, OPEN_LOOP).get("power").asDouble();
        JsonNode lowered = run(20, OPEN_LOOP + "frame.beacon_level_db=-42 limit.max_power=" + free / 2);
        assertThat(lowered.get("sent_power").asDouble()).isCloseTo(free / 2, withinPercentage(5));
        assertThat(lowered.get("solves_limited")).isEqualTo(lowered.get("solves"));
        assertThat(worstSinrDb(lowered)).isBetween(6.0, 7.5);
        JsonNode muted = run(20, OPEN_LOOP + "limit.over_limit=mute limit.max_power=" + free / 2);
        assertThat(muted.get("frames_relayed").asInt()).isZero();
        assertThat(muted.get("frames_infeasible").asInt()).isPositive();
    }

    @Test
    void itsLookAheadIsCountedInTheDeadline() {
        String scene = "pipeline.block=1024 frame.timing_window=8 frame.version=1 link.outage=none"
                + " array.remove_dc=false array.taps=";
        assertThat(run(1, scene + 1).get("deadline_us").asDouble()
                        - run(1, scene + 65).get("deadline_us").asDouble())
                .isCloseTo(32 / 20.0, within(1e-9));
    }

    @Test
    void predictionWorksAcrossTheBand() {
        String walk = OPEN_LOOP + "radio.rate=1e6 sim.delay_spread=2us sim.speed_kmh=3 array.predict=";
        assertThat(run(50, walk + true).get("outage").asDouble())
                .isLessThan(0.7 * run(50, walk + false).get("outage").asDouble());
    }

    @Test
    void aCalibrationAcrossTheBandIsSavedAndOneOfTheFirstVersionStillOpens() throws IOException {
        Path file = folder.resolve("calibration.json");
        ObjectNode saved = (ObjectNode) Cli.run(
                        "calibrate --json --set pipeline.warm_up_frames=0 --set sim.chain_ripple_db=4",
                        Cli.profile("sim-wideband"),
                        "--out",
                        file)
                .json();
        String scene = OPEN_LOOP + "sim.chain_ripple_db=4 calibration.enabled=false calibration.file=" + file;
        JsonNode acrossBand = run(30, scene);
        saved.put("version", 1).remove("ripple");
        Files.writeString(file, saved.toString());
        JsonNode flat = run(30, scene);
        assertThat(acrossBand.get("outage").asDouble()).isZero();
        assertThat(flat.get("frames_relayed").asInt()).isGreaterThan(20);
        assertThat(worstSinrDb(flat)).isLessThan(worstSinrDb(acrossBand) - 0.5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cf32", "sc16"})
    void aRecordedRunReplaysBitForBit(String format) {
        Cli.run(
                        "run --frames 20 --set pipeline.warm_up_frames=0 --set sim.noise_db=-60 --set radio.format="
                                + format,
                        Cli.profile("sim-wideband"),
                        "--record",
                        folder.resolve("run"))
                .succeeded();
        assertThat(Cli.run("replay --json", folder.resolve("run"), "--out", folder.resolve("out"))
                        .json()
                        .get("frames_relayed")
                        .asInt())
                .isGreaterThan(10);
        assertThat(folder.resolve("out.sigmf-data")).hasSameBinaryContentAs(folder.resolve("run/tx.sigmf-data"));
        assertThat(folder.resolve("out.solutions.jsonl")).hasSameBinaryContentAs(folder.resolve("run/solutions.jsonl"));
    }

    @ParameterizedTest
    @EnumSource(DelayProfile.class)
    void eachProfileHasTheUnitSpreadOfItsTable(DelayProfile profile) {
        double mean = profile.taps().stream()
                .mapToDouble(tap -> tap.share() * tap.delay())
                .sum();
        double variance = profile.taps().stream()
                .mapToDouble(tap -> tap.share() * Math.pow(tap.delay() - mean, 2))
                .sum();
        assertThat(Math.sqrt(variance)).isCloseTo(1, within(0.007));
    }

    @Test
    void theSweepShowsWhatAFilterSaves() throws IOException {
        Cli.run("sweep spread --trials 21 --out", folder).succeeded();
        Map<String, Double> powersDb = Files.readAllLines(folder.resolve("spread.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .filter(cells -> !cells[3].isEmpty())
                .collect(
                        Collectors.toMap(cells -> cells[1] + " at " + cells[2], cells -> Double.parseDouble(cells[3])));
        assertThat(powersDb.get("33 taps at 0")).isCloseTo(powersDb.get("one matrix at 0"), within(0.1));
        assertThat(powersDb.get("one matrix at 100") - powersDb.get("33 taps at 100"))
                .isBetween(1.5, 3.5);
    }
}
