package org.twrelay.bridge.internal.iq;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.FileSlice;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;

/** The parts of a SigMF metadata or collection file that decoding needs. Annotations are skipped, never held. */
record SigmfMetadata(FileSlice file, JsonNode root) {
    /** The file and its tree of values are held whole, and these two keep them within a small heap. */
    static final int MAX_BYTES = 64 << 20;

    static final int MAX_VALUES = 1_000_000;

    private static final Set<String> NEEDED = Set.of("global", "captures", "collection", "core:streams", "streams");

    /** Stops a tree from outgrowing the heap, which a few megabytes of empty arrays would do. */
    private static final class Counting extends JsonParserDelegate {
        private final FileSlice file;
        private int values;

        Counting(JsonParser parser, FileSlice file) {
            super(parser);
            this.file = file;
        }

        @Override
        public @Nullable JsonToken nextToken() throws IOException {
            if (++values > MAX_VALUES) {
                throw new InputException(file.label() + " has more than " + MAX_VALUES
                        + " values besides its annotations; split the recording");
            }
            return super.nextToken();
        }
    }

    static SigmfMetadata read(FileSlice file) throws IOException {
        if (file.length() > MAX_BYTES) {
            throw new InputException(file.label() + " is larger than " + (MAX_BYTES >> 20)
                    + " MiB, the limit for metadata; remove some of its annotations");
        }
        ObjectNode root = Json.object();
        try (JsonParser parser =
                Json.FACTORY.createParser(file.read(0, MAX_BYTES).array())) {
            JsonParser counting = new Counting(parser, file);
            boolean isObject = parser.nextToken() == JsonToken.START_OBJECT;
            while (isObject && parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                parser.nextToken();
                if (NEEDED.contains(name)) {
                    root.set(name, Json.read(counting));
                } else {
                    parser.skipChildren();
                }
            }
        } catch (JsonProcessingException e) {
            String place =
                    e.getLocation() == null ? "" : " line " + e.getLocation().getLineNr();
            throw new InputException(
                    file.label() + place + ": " + Json.complaint(e) + "; SigMF metadata must be JSON", e);
        }
        return new SigmfMetadata(file, root);
    }

    /** Some writers leave out the {@code core:} namespace. */
    static JsonNode core(JsonNode object, String key) {
        return object.has("core:" + key) ? object.path("core:" + key) : object.path(key);
    }

    /** NaN where the field is missing or is no number. */
    static double number(JsonNode object, String key) {
        JsonNode value = core(object, key);
        return value.isNumber() || value.isTextual() ? value.asDouble(Double.NaN) : Double.NaN;
    }

    /** A count or an index, which is never read through a double unless it was written as one. */
    long count(JsonNode object, String key, long fallback) {
        JsonNode value = core(object, key);
        if (value.isMissingNode() || value.isNull()) {
            return fallback;
        }
        try {
            long count = new BigDecimal(value.asText().strip()).longValueExact();
            if (count >= 0 && count <= SampleLayout.MAX_TIME) {
                return count;
            }
        } catch (NumberFormatException | ArithmeticException notWhole) {
            // Reported below, like a number out of range.
        }
        throw new InputException(file.label() + ": core:" + key + " is " + Messages.shorten(value.toString())
                + "; it must be a whole number from 0 to 2^61");
    }
}
