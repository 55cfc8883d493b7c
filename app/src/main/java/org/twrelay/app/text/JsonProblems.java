package org.twrelay.app.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.bridge.internal.file.Json;

/**
 * Problems as JSON Lines, or as a list or indented. Text before the first problem is a title, and {@code #} or
 * {@code //} starts a comment line.
 */
final class JsonProblems {
    private static final Pattern VALUE_START = Pattern.compile("\\s*(\\[\\s*)?(\\{|$(?<=\\[))");
    private static final List<String> KEYS = List.of(
            "name", "sample", "h1", "h2", "g1", "g2", "p", "noise_relay", "noise", "sinr_db", "echo_residual_db");

    /** Bounds the memory for unknown keys, each of which is checked for a typo once. */
    private static final int MOST_SEEN_KEYS = 100;

    private final ProblemFile source;
    private final Set<String> seen = new HashSet<>();

    JsonProblems(ProblemFile source) {
        this.source = source;
    }

    static boolean startsValue(String line) {
        return VALUE_START.matcher(line).lookingAt();
    }

    void read(Consumer<ProblemRow> action) throws IOException {
        try (BufferedReader reader = source.open()) {
            long number = 0;
            long rows = 0;
            for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                number++;
                String text = line.strip();
                boolean title = rows == 0 && !text.matches("(?s)[\\[{].*|.*\"h[12]\".*");
                if (!text.isEmpty() && !text.startsWith("#") && !text.startsWith("//") && !title) {
                    if (rows == 0 && !text.matches("(?s)\\{.*\\},?")) {
                        readAcrossLines(number, action);
                        return;
                    }
                    action.accept(parse(text, number, ++rows));
                }
            }
        }
    }

    private void readAcrossLines(long firstLine, Consumer<ProblemRow> action) throws IOException {
        try (BufferedReader reader = source.open()) {
            for (long skipped = 1; skipped < firstLine; skipped++) {
                reader.readLine();
            }
            long line = firstLine;
            try (JsonParser parser = Json.FACTORY.createParser(reader)) {
                long rows = 0;
                for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                    line = firstLine - 1 + parser.currentTokenLocation().getLineNr();
                    if (token == JsonToken.START_OBJECT) {
                        Map<String, JsonNode> fields = fields(parser);
                        action.accept(problem(fields, line, ++rows));
                    } else if (token.isScalarValue()) {
                        throw new IllegalArgumentException(
                                "this is not a JSON object; write each problem as one, with h1 and h2");
                    }
                }
            } catch (JsonProcessingException e) {
                throw source.mistake(line, Json.complaint(e) + "; mend the problem that starts there");
            } catch (IllegalArgumentException e) {
                throw source.mistake(line, e.getMessage());
            }
        }
    }

    private ProblemRow parse(String text, long line, long row) throws IOException {
        try (JsonParser parser = Json.FACTORY.createParser(text.replaceFirst(",$", ""))) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new IllegalArgumentException(
                        "this is not a JSON object; write one problem a line, with no list around them");
            }
            Map<String, JsonNode> fields = fields(parser);
            if (parser.nextToken() != null) {
                throw new IllegalArgumentException("more follows the problem; write one problem a line");
            }
            return problem(fields, line, row);
        } catch (JsonProcessingException e) {
            throw source.mistake(line, Json.complaint(e) + "; write each problem as one whole line of JSON");
        } catch (IllegalArgumentException e) {
            throw source.mistake(line, e.getMessage());
        }
    }

    private Map<String, JsonNode> fields(JsonParser parser) throws IOException {
        Map<String, JsonNode> fields = new HashMap<>();
        List<String> unknown = new ArrayList<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String given = parser.currentName();
            String key = KEYS.contains(given)
                    ? given
                    : KEYS.stream()
                            .filter(k -> k.replace("_", "").equals(Spelling.key(given)))
                            .findFirst()
                            .orElse(null);
            JsonToken token = parser.nextToken();
            if (key == null || token == JsonToken.VALUE_NULL) {
                unknown.addAll(
                        key == null && seen.size() < MOST_SEEN_KEYS && seen.add(given) ? List.of(given) : List.of());
                parser.skipChildren();
            } else if (fields.put(key, Json.read(parser)) != null) {
                throw new IllegalArgumentException(key + " is given twice; keep one");
            }
        }
        source.suspectTypos(
                unknown, KEYS.stream().filter(key -> !fields.containsKey(key)).toList());
        return fields;
    }

    private ProblemRow problem(Map<String, JsonNode> fields, long line, long row) {
        boolean downlink = fields.containsKey("g1") || fields.containsKey("g2");
        double[][] channels = Stream.of("h1", "h2", "g1", "g2")
                .limit(downlink ? 4 : 2)
                .map(key -> channel(key, fields.get(key)))
                .toArray(double[][]::new);
        ProblemRow.Link defaults = source.defaults();
        double[] powers = pair("p", fields, defaults.p1(), defaults.p2());
        double[] noises = pair("noise", fields, defaults.noise1(), defaults.noise2());
        double[] targets = pair("sinr_db", fields, defaults.sinr1Db(), defaults.sinr2Db());
        double[] echoes = pair("echo_residual_db", fields, defaults.echo1Db(), defaults.echo2Db());
        JsonNode relayNoise = fields.get("noise_relay");
        JsonNode name = fields.get("name");
        JsonNode sample = fields.get("sample");
        long from =
                sample == null ? -1 : Numbers.whole(sample.isValueNode() ? sample.asText() : sample.toString(), '.');
        if (sample != null && from < 0) {
            throw new IllegalArgumentException("sample is negative; count from 0");
        }
        return new ProblemRow(
                name == null ? Long.toString(row) : name.isValueNode() ? name.asText() : name.toString(),
                line,
                from,
                channels,
                new ProblemRow.Link(
                        powers[0],
                        powers[1],
                        relayNoise == null ? defaults.relayNoise() : number("noise_relay", relayNoise),
                        noises[0],
                        noises[1],
                        targets[0],
                        targets[1],
                        echoes[0],
                        echoes[1]));
    }

    private static double[] channel(String key, @Nullable JsonNode entries) {
        String cure = "; give it as a list with [re, im] for each antenna";
        if (entries == null || !entries.isArray()) {
            throw new IllegalArgumentException(key + " is missing or is not a list" + cure);
        }
        double[] channel = new double[2 * entries.size()];
        for (int j = 0; j < channel.length; j++) {
            if (entries.get(j / 2).isTextual()) {
                channel[j] = Numbers.complex(entries.get(j / 2).asText(), '.')[j % 2];
                continue;
            }
            if (!entries.get(j / 2).isArray() || entries.get(j / 2).size() != 2) {
                throw new IllegalArgumentException("entry " + j / 2 + " of " + key + " is not a pair" + cure);
            }
            JsonNode part = entries.get(j / 2).get(j % 2);
            // MATLAB and Octave write NaN as null.
            channel[j] = part.isNull() ? Double.NaN : part.isNumber() ? part.asDouble() : number(key, part);
        }
        return channel;
    }

    private static double[] pair(String key, Map<String, JsonNode> fields, double first, double second) {
        JsonNode value = fields.get(key);
        if (value == null) {
            return new double[] {first, second};
        } else if (!value.isArray()) {
            return new double[] {number(key, value), number(key, value)};
        } else if (value.size() != 2) {
            throw new IllegalArgumentException(key + " has " + value.size() + " entries; give one for each terminal");
        }
        return new double[] {
            value.get(0).isNull() ? first : number(key, value.get(0)),
            value.get(1).isNull() ? second : number(key, value.get(1))
        };
    }

    private static double number(String key, JsonNode value) {
        // Python writes this for the logarithm of a residual of 0.
        if (key.equals("echo_residual_db") && value.asDouble() == Double.NEGATIVE_INFINITY) {
            return Double.NEGATIVE_INFINITY;
        }
        try {
            boolean finite = value.isNumber() && Double.isFinite(value.asDouble());
            return finite ? value.asDouble() : Numbers.plain(value.isValueNode() ? value.asText() : value.toString());
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("in " + key + ", " + e.getMessage(), e);
        }
    }
}
