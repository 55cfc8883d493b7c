package org.twrelay.bridge.internal.recording;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.twrelay.Calibration;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.Messages;

/** A calibration, with the state of the radio that it holds for. */
public final class CalibrationFile {
    private static final String FORMAT = "twrelay-calibration";
    private static final int VERSION = 1;

    private CalibrationFile() {}

    public static ObjectNode toJson(Calibration calibration, JsonNode conditions) {
        ObjectNode root = Versioned.start(FORMAT, VERSION);
        root.set("radio", conditions);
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
    public static Calibration readFor(Path file, JsonNode conditions) {
        JsonNode saved = Versioned.read(file, FORMAT, VERSION).path("radio");
        for (Map.Entry<String, JsonNode> now : conditions.properties()) {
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

    private static double number(JsonNode object, String key, Path file) {
        if (!object.path(key).isNumber() || !(Math.abs(object.path(key).asDouble()) < 1000)) {
            throw new InputException(file + " has no usable " + key + "; run twrelay calibrate again");
        }
        return object.path(key).asDouble();
    }
}
