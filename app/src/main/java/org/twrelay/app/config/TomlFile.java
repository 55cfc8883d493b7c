package org.twrelay.app.config;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.dataformat.toml.TomlFactory;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.twrelay.InputException;
import org.twrelay.app.text.Spelling;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.TextFile;

/** Reads TOML as people type it: values with units or single words need no quotes, and every bad line is reported. */
final class TomlFile {
    /** A profile has a few thousand, and a faulty one is parsed many times over. */
    static final int MAX_CHARACTERS = 1 << 18;

    /** A screenful. */
    private static final int MAX_SYNTAX_ERRORS = 20;

    private static final Pattern TABLE = Pattern.compile("\\s*\\[([^\\[\\]]*)].*");
    private static final Pattern ASSIGNMENT = Pattern.compile("([^=#\\[]*)=\\s*([^#]*)(#.*)?");
    /** One word or one quantity, which TOML would refuse unless it happens to be a plain number or a truth. */
    private static final Pattern BARE = Pattern.compile("[\\p{L}\\d.+-][\\p{L}\\d_./+% -]*|[+-]?\\d+,\\d+[\\p{L}/ ]*");

    /** One value, with its key as {@code table.name} and its place for messages. */
    record Entry(String key, JsonNode value, String place) {}

    private TomlFile() {}

    static List<Entry> read(Path file, List<String> mistakes) {
        List<String> lines = lines(file);
        for (int errors = 0; errors < MAX_SYNTAX_ERRORS; errors++) {
            try {
                List<Entry> entries = new ArrayList<>();
                flatten("", parse(String.join("\n", lines)), file, lines, entries);
                return entries;
            } catch (JsonProcessingException e) {
                int line = faultyLine(e, lines);
                mistakes.add(
                        file + " line " + (line + 1) + ": " + Json.complaint(e).toLowerCase(Locale.ROOT)
                                + "; write [table], or key = value once for each key, with text in straight quotes");
                // The parser stops at its first error, so that line is taken out to reach the next.
                if (lines.set(line, "").isBlank()) {
                    break;
                }
            }
        }
        return List.of();
    }

    /** A value from the command line: a list as in TOML or with commas alone, and otherwise just text. */
    static JsonNode value(String text) {
        String value = text.strip();
        if (value.matches("\\[.*]|[+-]?[\\d.][\\d.eE+-]*(,\\s*[+-]?[\\d.][\\d.eE+-]*)+")) {
            ArrayNode list = JsonNodeFactory.instance.arrayNode();
            Stream.of(value.replaceAll("^\\[|]$", "").split(",", -1))
                    .filter(element -> !element.isBlank())
                    .forEach(element -> list.add(unquoted(element.strip())));
            return list;
        }
        return JsonNodeFactory.instance.textNode(unquoted(value));
    }

    private static String unquoted(String text) {
        return text.matches("\".*\"|'.*'") ? text.substring(1, text.length() - 1) : text;
    }

    private static List<String> lines(Path file) {
        List<String> lines = new ArrayList<>();
        try (BufferedReader reader = TextFile.open(file, file.toString())) {
            int characters = 0;
            for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                characters += line.length() + 1;
                if (characters > MAX_CHARACTERS) {
                    throw new InputException(
                            file + " is longer than " + MAX_CHARACTERS + " characters; name a settings file");
                }
                lines.add(quoted(line));
            }
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
        lines.add("");
        return lines;
    }

    private static String quoted(String line) {
        Matcher assignment = ASSIGNMENT.matcher(line);
        if (!assignment.matches()) {
            return line;
        }
        String value = assignment.group(2).strip();
        if (value.matches("[\u201c\u201d\u2018\u2019][^\"\\\\]*[\u201c\u201d\u2018\u2019]")) {
            return assignment.group(1) + "= \"" + value.substring(1, value.length() - 1) + "\"";
        }
        boolean bare = BARE.matcher(value).matches()
                && !value.matches("0[xob]\\w+|[+-]?\\d[\\d_]*(\\.[\\d_]+)?(?<=_\\d{1,9})");
        return bare ? assignment.group(1) + "= \"" + value + "\"" : line;
    }

    private static JsonNode parse(String text) throws JsonProcessingException {
        TomlFactory factory = TomlFactory.builder()
                .streamReadConstraints(Json.FACTORY.streamReadConstraints())
                .build();
        try (JsonParser parser = factory.createParser(text)) {
            return Json.read(parser);
        } catch (JsonProcessingException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new com.fasterxml.jackson.core.JsonParseException("a value cannot be read");
        }
    }

    /** The parser's position can be a token past the fault, so this finds the line whose addition first brings it. */
    private static int faultyLine(JsonProcessingException e, List<String> lines) {
        int reported = e.getLocation() == null ? 0 : e.getLocation().getLineNr();
        int line = reported > 0 ? Math.min(reported, lines.size()) - 1 : lines.size() - 1;
        for (int tries = 0; line > 0 && tries < 200 && !parses(lines.subList(0, line)); tries++) {
            line--;
        }
        return line;
    }

    private static boolean parses(List<String> lines) {
        try {
            parse(String.join("\n", lines));
            return true;
        } catch (JsonProcessingException e) {
            return false;
        }
    }

    private static void flatten(String prefix, JsonNode table, Path file, List<String> lines, List<Entry> entries) {
        for (Map.Entry<String, JsonNode> property : table.properties()) {
            String key = prefix + property.getKey().strip();
            if (property.getValue().isObject() && prefix.isEmpty()) {
                flatten(key + ".", property.getValue(), file, lines, entries);
            } else if (entries.size() < 2 * Keys.all().size()) {
                entries.add(new Entry(key, property.getValue(), file + lineOf(key, lines)));
            }
        }
    }

    private static String lineOf(String key, List<String> lines) {
        String table = "";
        for (int k = 0; k < lines.size(); k++) {
            Matcher header = TABLE.matcher(lines.get(k));
            int equals = lines.get(k).indexOf('=');
            if (header.matches()) {
                table = header.group(1);
            } else if (equals > 0
                    && !lines.get(k).stripLeading().startsWith("#")
                    && Spelling.key(table + lines.get(k).substring(0, equals)).equals(Spelling.key(key))) {
                return " line " + (k + 1);
            }
        }
        return "";
    }
}
