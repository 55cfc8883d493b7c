package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;

class StrictJsonTest {
    @Test
    void aFigureThatIsNullOrMissingCannotBeRead() {
        JsonNode summary = Cli.parse("{\"outage\": null, \"links\": [{\"reports\": null}, null], \"power\": 2}");
        assertThat(summary.get("power").asDouble()).isEqualTo(2);
        assertThat(summary.get("outage").isNull()).isTrue();
        assertThatThrownBy(() -> summary.get("outage").asDouble()).hasMessageContaining("null");
        assertThatThrownBy(() -> summary.get("links").get(0).get("reports").asInt())
                .hasMessageContaining("null");
        assertThatThrownBy(() -> summary.get("links").get(1).asLong()).hasMessageContaining("null");
        assertThatThrownBy(() -> summary.get("links").path(2)).hasMessageContaining("2");
        assertThatThrownBy(() -> summary.path("ber")).hasMessageContaining("ber");
    }
}
