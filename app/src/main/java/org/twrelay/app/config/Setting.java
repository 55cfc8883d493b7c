package org.twrelay.app.config;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One setting.
 *
 * @param key as {@code table.name}
 * @param fallback the default, or null where being unset has a meaning of its own
 * @param parser throws {@link IllegalArgumentException} with the cause and the cure
 */
public record Setting<T>(String key, @Nullable T fallback, Function<JsonNode, T> parser) {}
