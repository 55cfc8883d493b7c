package org.twrelay.app;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.twrelay.bridge.internal.file.Json;

/**
 * JSON in which a figure that is null or missing fails the test that reads it. Jackson's own trees give 0 for it, which
 * is under every bound on an outage or an error.
 */
@SuppressWarnings({"serial", "unchecked"})
public final class StrictJson extends JsonNodeFactory {
    private StrictJson() {}

    public static JsonNode parse(String json) {
        try {
            return new ObjectMapper(Json.FACTORY.copy())
                    .reader(new StrictJson())
                    .readTree(json);
        } catch (JsonProcessingException e) {
            throw new AssertionError("not JSON: " + json, e);
        }
    }

    @Override
    public ObjectNode objectNode() {
        return new ObjectNode(this) {
            @Override
            public JsonNode path(String key) {
                return required(key);
            }
        };
    }

    @Override
    public ArrayNode arrayNode() {
        return new ArrayNode(this) {
            @Override
            public JsonNode path(int index) {
                return required(index);
            }
        };
    }

    @Override
    public NullNode nullNode() {
        return new NullNode() {
            @Override
            public double asDouble() {
                throw new AssertionError("the figure is null");
            }

            @Override
            public int asInt() {
                throw new AssertionError("the figure is null");
            }

            @Override
            public long asLong() {
                throw new AssertionError("the figure is null");
            }

            @Override
            public boolean asBoolean() {
                throw new AssertionError("the figure is null");
            }
        };
    }
}
