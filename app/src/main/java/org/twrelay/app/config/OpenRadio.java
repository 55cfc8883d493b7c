package org.twrelay.app.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;
import org.twrelay.Radio;
import org.twrelay.bridge.SimulatedTestbed;
import org.twrelay.bridge.internal.file.Json;

/**
 * The configured radio, open.
 *
 * @param testbed the same radio, where it is simulated
 * @param identity what a saved calibration has to match
 */
public record OpenRadio(Radio radio, @Nullable SimulatedTestbed testbed, String identity, double frequencyHz)
        implements AutoCloseable {
    /** The state of the radio that a saved calibration holds for. */
    public JsonNode conditions(Settings settings) {
        ObjectNode conditions = Json.object()
                .put("device", identity)
                .put("frequency_hz", frequencyHz)
                .put("rate_hz", settings.get(Keys.RATE))
                .put("rx_gain_db", settings.find(Keys.RX_GAIN).orElse(0.0))
                .put("tx_gain_db", settings.find(Keys.TX_GAIN).orElse(0.0))
                .put("subdev", settings.get(Keys.SUBDEV))
                .put("ports", settings.get(Keys.RX_PORT) + " " + settings.get(Keys.TX_PORT));
        UsrpKind.channels(settings).forEach(conditions.putArray("channels")::add);
        return conditions;
    }

    @Override
    public void close() {
        radio.close();
    }
}
