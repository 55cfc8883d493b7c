package org.twrelay.app.config;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.twrelay.Option;
import org.twrelay.Options;

/**
 * One setting.
 *
 * @param key as {@code table.name}
 * @param fallback the default, or null where being unset has a meaning of its own
 * @param parser throws {@link IllegalArgumentException} with the cause and the cure
 * @param binding hands a value to the library's options, if they are of the kind that has this setting
 */
public record Setting<T>(
        String key, @Nullable T fallback, Function<JsonNode, T> parser, BiConsumer<Options<?>, T> binding) {
    /** A setting that stands for an option of the library, which has its default and its range. */
    static <O extends Options<O>, T> Setting<T> of(String key, Option<O, T> option, Function<JsonNode, T> reader) {
        return new Setting<>(
                key,
                option.fallback().orElse(null),
                reader.andThen(value -> Values.unless(option.objection(value), value)),
                (options, value) -> {
                    if (option.owner().isInstance(options)) {
                        option.owner().cast(options).set(option, value);
                    }
                });
    }

    /** A setting of the command line's own. */
    static <T> Setting<T> own(String key, @Nullable T fallback, Function<JsonNode, T> parser) {
        return new Setting<>(key, fallback, parser, (options, value) -> {});
    }
}
