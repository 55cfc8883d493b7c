package org.twrelay.bridge.internal.record;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.internal.Version;

/** A JSON file that names its format and version. */
final class VersionedJson {
    /** Far over the largest calibration, so it only stops a wrong file from being read whole. */
    private static final int MAX_BYTES = 1 << 20;

    private VersionedJson() {}

    static ObjectNode start(String format, int version) {
        return Json.object().put("format", format).put("version", version).put("twrelay", Version.number());
    }

    static JsonNode read(Path file, String format, int newestVersion) {
        JsonNode root;
        try (InputStream in = Files.newInputStream(file)) {
            root = Json.read(in.readNBytes(MAX_BYTES));
        } catch (JsonProcessingException e) {
            throw new InputException(file + " is damaged (" + Json.complaint(e) + "); restore it, or make it again", e);
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
        if (!root.path("format").asText().equals(format) || root.path("version").asInt() < 1) {
            throw new InputException(file + " is not a " + format + " file; name one that twrelay wrote");
        }
        if (root.path("version").asInt() > newestVersion) {
            throw new InputException(
                    file + " has format version " + root.path("version").asInt() + "; upgrade twrelay to read it");
        }
        return root;
    }
}
