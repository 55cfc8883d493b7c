package org.twrelay.app.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.twrelay.Frame;
import org.twrelay.Option;
import org.twrelay.app.text.Numbers;
import org.twrelay.app.text.Spelling;
import org.twrelay.bridge.Coding;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.solver.Problem;

/** The parsers of settings' values. A number may come as text, with its unit. */
final class Values {
    static final Function<JsonNode, Double> PLAIN = number(Numbers::plain);
    static final Function<JsonNode, Double> DECIBELS = number(Numbers::decibels);
    static final Function<JsonNode, Double> HERTZ = number(Numbers::hertz);
    static final Function<JsonNode, Double> SECONDS = number(Numbers::seconds);
    static final Function<JsonNode, Long> COUNT = value -> Numbers.whole(text(value), '.');
    static final Function<JsonNode, Integer> WHOLE =
            within(COUNT, -Integer.MAX_VALUE, Integer.MAX_VALUE).andThen(Long::intValue);
    static final Function<JsonNode, Boolean> TRUTH = Values::truth;
    static final Function<JsonNode, String> TEXT = Values::text;

    private static final Map<String, Boolean> TRUTHS = Map.of(
            "true", true, "yes", true, "on", true, "1", true, "false", false, "no", false, "off", false, "0", false);

    private static final Pattern ENDPOINT = Pattern.compile("tcp://[\\w.*-]+:([1-9]\\d{0,4})");

    private Values() {}

    static String text(JsonNode value) {
        if (!value.isValueNode()) {
            throw new IllegalArgumentException("a list or a table does not fit here; give one value");
        }
        return value.asText().strip();
    }

    static Path path(JsonNode value) {
        try {
            return Path.of(text(value));
        } catch (InvalidPathException e) {
            throw new IllegalArgumentException("that cannot be a file's name; write it in plain letters", e);
        }
    }

    static List<Path> twoPaths(JsonNode value) {
        return pair(Values::path).apply(atCommas(value));
    }

    static List<String> endpoints(JsonNode value) {
        List<String> endpoints = list(TEXT).apply(atCommas(value));
        for (String endpoint : endpoints) {
            Matcher parts = ENDPOINT.matcher(endpoint);
            if (!parts.matches() || Integer.parseInt(parts.group(1)) > 65_535) {
                throw new IllegalArgumentException(
                        "'" + Messages.shorten(endpoint) + "' is not an endpoint; write one like tcp://127.0.0.1:5600");
            }
        }
        if (endpoints.isEmpty()
                || endpoints.size() > Problem.MAX_ANTENNAS
                || Set.copyOf(endpoints).size() < endpoints.size()) {
            throw new IllegalArgumentException(
                    "each antenna needs an endpoint of its own; list 1 to " + Problem.MAX_ANTENNAS + " different ones");
        }
        return endpoints;
    }

    /** On the command line, a comma alone may part the entries of a list. */
    private static JsonNode atCommas(JsonNode value) {
        if (value.isArray()) {
            return value;
        }
        ArrayNode entries = JsonNodeFactory.instance.arrayNode();
        Stream.of(text(value).split(",", -1)).forEach(entries::add);
        return entries;
    }

    private static Boolean truth(JsonNode value) {
        Boolean truth = TRUTHS.get(text(value).toLowerCase(Locale.ROOT));
        if (truth == null) {
            throw new IllegalArgumentException(
                    "'" + Messages.shorten(text(value)) + "' is neither; write true or false");
        }
        return truth;
    }

    static Function<JsonNode, Double> number(ToDoubleFunction<String> reader) {
        return value -> reader.applyAsDouble(text(value));
    }

    /** For a setting that has no option in the library to give its range. */
    static <N extends Number> Function<JsonNode, N> within(Function<JsonNode, N> reader, double least, double most) {
        Option<Values, N> range = Option.unset(Values.class, "", least, most);
        return reader.andThen(value -> unless(range.objection(value), value));
    }

    static <T> T unless(Optional<String> objection, T value) {
        if (objection.isPresent()) {
            throw new IllegalArgumentException(objection.get());
        }
        return value;
    }

    static Function<JsonNode, String> choice(String... choices) {
        return value -> Stream.of(choices)
                .filter(choice -> Spelling.key(choice).equals(Spelling.key(text(value))))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "'" + Messages.shorten(text(value)) + "' is not known; choose " + String.join(", ", choices)));
    }

    static <E extends Enum<E>> Function<JsonNode, E> choice(E[] constants) {
        List<String> labels = Stream.of(constants).map(Values::label).toList();
        return choice(labels.toArray(String[]::new)).andThen(label -> constants[labels.indexOf(label)]);
    }

    static String label(Enum<?> constant) {
        return constant instanceof Coding coding
                ? coding.label()
                : constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** One value stands for a list of one. */
    static <T> Function<JsonNode, List<T>> list(Function<JsonNode, T> element) {
        return value -> (value.isArray() ? value.valueStream() : Stream.of(value))
                .map(element)
                .toList();
    }

    /** One value for each terminal, or one for both. */
    static <T> Function<JsonNode, List<T>> pair(Function<JsonNode, T> element) {
        return list(element).andThen(values -> {
            if (values.isEmpty() || values.size() > 2) {
                throw new IllegalArgumentException(
                        "it has " + values.size() + " values; give one, or one for each terminal");
            }
            return List.of(values.get(0), values.get(values.size() - 1));
        });
    }

    static List<Integer> window(JsonNode value) {
        List<Integer> ends = list(within(WHOLE, 0, Frame.MAX_SLOT_SAMPLES)).apply(value);
        if (ends.size() != 2 || ends.get(0) >= ends.get(1)) {
            throw new IllegalArgumentException("that is not a window; write [first sample, last sample + 1]");
        }
        return ends;
    }
}
