package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;

/** The commands through libuhd, on a virtual USRP whose clock is stepped wherever a result would depend on the host. */
@ParameterizedClass
@ValueSource(strings = {"shared", "dedicated"})
class VirtualUsrpCommandsTest {
    private static final Path PROFILE = Cli.profile("usrp-virtual");

    @Parameter
    String threads;

    @BeforeAll
    static void needsTheModule() {
        Cli.assumeVirtualUsrp();
    }

    private Cli run(String command, String moreArgs) {
        String args = new Settings().read(PROFILE).get(Keys.USRP_ARGS);
        return Cli.run(
                command,
                PROFILE,
                "--set pipeline.threads=" + threads,
                "--set usrp.args=" + args + ",clock=stepped" + moreArgs);
    }

    @Test
    void loopbackRecoversWhatWasInjected() {
        JsonNode channels = run("loopback --json", "").json().get("channels");
        double[][] injected = {{40, -3, 10}, {43, -4.5, -70}, {46, -6, 135}, {41, -2, -160}};
        for (int m = 0; m < 4; m++) {
            assertThat(channels.get(m).get("delay_samples").asDouble()).isCloseTo(injected[m][0], within(0.05));
            assertThat(channels.get(m).get("gain_db").asDouble()).isCloseTo(injected[m][1], within(0.1));
            assertThat(channels.get(m).get("phase_deg").asDouble()).isCloseTo(injected[m][2], within(1.0));
            assertThat(channels.get(m).get("crosstalk_db").asDouble()).isCloseTo(-45, within(1.0));
        }
    }

    @Test
    void onlyTimedTuningGivesARepeatablePhase() {
        JsonNode untimed =
                run("loopback --json --set usrp.timed_tuning=false", "").json().get("channels");
        assertThat(Math.abs(untimed.get(0).get("phase_deg").asDouble() - 10))
                .isNotNaN()
                .isGreaterThan(5);
    }

    @ParameterizedTest
    @CsvSource({
        "dead=2, FAIL +Channel 2 +dead",
        "swap=1:3, FAIL +Channel 1 +comes back on channel 3",
        "crosstalk_db=-15, leaks into another"
    })
    void loopbackFailsOnABadChannel(String fault, String verdict) {
        Cli result = run("loopback", "," + fault);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).containsPattern(verdict);
        assertThat(result.err()).contains("40 dB of attenuation");
    }

    @Test
    void theRelayHearsTwoTerminalsAndAllocatesNothing() {
        JsonNode summary = run("run --duration 30s --json", "").json();
        assertThat(summary.get("frames_relayed").asInt())
                .isEqualTo(summary.get("frames").asInt() - 3);
        assertThat(summary.get("calibrations").asInt()).isEqualTo(3);
        assertThat(summary.get("hot_path_bytes").asInt()).isZero();
    }

    @Test
    void virtualTerminalsAnswerABeaconAndClaimNoSinr() {
        JsonNode summary = run(
                        "run --frames 40 --json --set pipeline.warm_up_frames=0 "
                                + "--set frame.beacon=true --set frame.version=2",
                        "")
                .json();
        assertThat(summary.get("frames_relayed").asInt()).isEqualTo(39);
        assertThat(summary.get("links"))
                .hasSize(2)
                .allMatch(link -> link.get("reports").asInt() == 0);
    }

    /** No host takes eight antennas through the Java kernel at this rate. */
    @Test
    void aHostThatCannotKeepUpIsToldItsRateAndNotToChangeItsGains() {
        JsonNode summary = Cli.run(
                        "run --duration 0.5s --json",
                        PROFILE,
                        ("pipeline.threads=" + threads
                                        + " pipeline.warm_up_frames=20 pipeline.priority=0 "
                                        + "pipeline.kernel=java radio.antennas=8"
                                        + " radio.rate=100e6 usrp.args=type=twrelay_virtual")
                                .replaceAll("\\S+", "--set $0"))
                .json();
        assertThat(summary.get("full_load_rate_hz").asDouble()).isBetween(1.0, 100e6);
        assertThat(summary.get("notes").get(0).asText()).contains("cannot keep up with 100 MS/s", "could hold about");
        assertThat(summary.get("notes").toString()).doesNotContain("raise the gains");
    }

    @Test
    void theSummarySaysWhyFramesWereLostAndWhatToChange() {
        assertThat(run("run --frames 30 --set pipeline.warm_up_frames=0", ",late_at=0.1,overflow_at=0.2")
                        .succeeded()
                        .out())
                .contains("Late frames (1): the host did not answer", "frame.slot", "Overflows (1)", "radio.rate");
    }

    @Test
    void aDeviceThatVanishesEndsTheRunWithTheRecordingClosed(@TempDir Path folder) {
        Cli result = Cli.run(
                "run",
                PROFILE,
                "--set pipeline.threads=" + threads,
                "--hash --set pipeline.warm_up_frames=0 --set "
                        + "usrp.args=type=twrelay_virtual,clock=stepped,vanish_at=0.1 --record",
                folder);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).hasLineCount(1).contains("stopped sending samples");
        assertThat(folder.resolve("rx.sigmf-meta")).content().contains("core:sha512");
        assertThat(Cli.run("inspect --json", folder).json().get("samples").asInt())
                .isBetween(99_000, 102_000);
    }
}
