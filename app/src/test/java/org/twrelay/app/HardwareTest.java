package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * The hardware tests, on the virtual USRP or, with {@code -Dtwrelay.usrp.config=PROFILE}, on a radio that is cabled
 * for {@code twrelay loopback}. {@code -Dtwrelay.usrp.args} replaces the profile's device arguments.
 */
class HardwareTest {
    private static final String REAL_PROFILE = System.getProperty("twrelay.usrp.config", "");
    private static final String STEPPED = "type=twrelay_virtual,clock=stepped";

    @BeforeAll
    static void needsADevice() {
        if (REAL_PROFILE.isEmpty()) {
            Cli.assumeVirtualUsrp();
        }
    }

    private static Cli onTheRadio(String command) {
        String args = System.getProperty("twrelay.usrp.args", REAL_PROFILE.isEmpty() ? STEPPED : "");
        Path profile = REAL_PROFILE.isEmpty() ? Cli.profile("usrp-virtual") : Cli.ROOT.resolve(REAL_PROFILE);
        return Cli.run(command, profile, args.isEmpty() ? "--json" : "--json --set usrp.args=" + args);
    }

    @Test
    void theDeviceOpens() {
        JsonNode checks = onTheRadio("doctor").json().get("checks");
        assertThat(checks.toString()).contains("\"Scheduling stalls\"");
        assertThat(checks)
                .anyMatch(check -> check.get("name").asText().equals("Device")
                        && check.get("result").asText().contains("channels"));
    }

    @Test
    void everyChannelComesBackAndSoDoesAKnownMatrix() {
        JsonNode checks = onTheRadio("loopback --yes").json().get("checks");
        assertThat(checks)
                .allMatch(check -> check.get("verdict").asText().equals("pass")
                        || (!REAL_PROFILE.isEmpty()
                                && check.get("name").asText().equals("Antenna switch")));
        assertThat(checks.findValuesAsText("name")).contains("Lead time", "Known matrix");
    }
}
