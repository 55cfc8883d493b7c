package org.twrelay.app.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.twrelay.Calibration;
import org.twrelay.InputException;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Rig;
import org.twrelay.app.config.Settings;
import org.twrelay.bridge.internal.Json;
import org.twrelay.bridge.internal.Messages;

/** A calibration, with the state of the radio that it holds for. */
public final class CalibrationFile {
    private static final String FORMAT = "twrelay-calibration";
    private static final int VERSION = 1;

    private CalibrationFile() {}

    public static ObjectNode toJson(Calibration calibration, Rig rig, Settings settings) {
        ObjectNode root = Versioned.start(FORMAT, VERSION);
        root.set("radio", conditions(rig, settings));
        root.put("residual_db", calibration.residualDb()).put("pilot_snr_db", calibration.pilotSnrDb());
        ArrayNode antennas = root.putArray("antennas");
        for (Calibration.Antenna antenna : calibration.antennas()) {
            antennas.addObject()
                    .put("gain_db", antenna.gainDb())
                    .put("phase_deg", antenna.phaseDegrees())
                    .put("delay_samples", antenna.delaySamples());
        }
        return root;
    }

    /** Refuses a calibration that was made on another device, or at another frequency, rate or gain. */
    public static Calibration readFor(Path file, Rig rig, Settings settings) {
        JsonNode saved = Versioned.read(file, FORMAT, VERSION).path("radio");
        for (Map.Entry<String, JsonNode> now : conditions(rig, settings).properties()) {
            JsonNode then = saved.path(now.getKey());
            boolean same = now.getValue().isNumber()
                    ? then.isNumber() && then.asDouble() == now.getValue().asDouble()
                    : then.equals(now.getValue());
            if (!same) {
                throw new InputException(
                        file + " was made with " + now.getKey() + " " + Messages.shorten(then.toString())
                                + ", and this radio has " + now.getValue() + "; run twrelay calibrate again");
            }
        }
        return read(file);
    }

    public static Calibration read(Path file) {
        JsonNode root = Versioned.read(file, FORMAT, VERSION);
        List<Calibration.Antenna> antennas = root.path("antennas")
                .valueStream()
                .map(entry -> new Calibration.Antenna(
                        number(entry, "gain_db", file),
                        number(entry, "phase_deg", file),
                        number(entry, "delay_samples", file)))
                .toList();
        return new Calibration(antennas, number(root, "residual_db", file), number(root, "pilot_snr_db", file));
    }

    private static ObjectNode conditions(Rig rig, Settings settings) {
        ObjectNode radio = Json.object()
                .put("device", rig.identity())
                .put("frequency_hz", rig.frequencyHz())
                .put("rate_hz", settings.get(Keys.RATE))
                .put("rx_gain_db", settings.find(Keys.RX_GAIN).orElse(0.0))
                .put("tx_gain_db", settings.find(Keys.TX_GAIN).orElse(0.0))
                .put("subdev", settings.get(Keys.SUBDEV))
                .put("ports", settings.get(Keys.RX_PORT) + " " + settings.get(Keys.TX_PORT));
        Rig.channels(settings).forEach(radio.putArray("channels")::add);
        return radio;
    }

    private static double number(JsonNode object, String key, Path file) {
        if (!object.path(key).isNumber() || !(Math.abs(object.path(key).asDouble()) < 1000)) {
            throw new InputException(file + " has no usable " + key + "; run twrelay calibrate again");
        }
        return object.path(key).asDouble();
    }
}
