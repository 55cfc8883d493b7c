package org.twrelay.app.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.Options;
import org.twrelay.app.text.ProblemFile;
import org.twrelay.app.text.Spelling;
import org.twrelay.bridge.internal.file.Messages;

/** The values that the user gave, each already checked by its setting, over the defaults. */
public final class Settings {
    private final Map<Setting<?>, JsonNode> given = new HashMap<>();
    private final List<String> mistakes = new ArrayList<>();
    private final Consumer<String> warnings;
    private String origin = "the settings";

    /** For files that are known to have settings. */
    public Settings() {
        this(warning -> {});
    }

    public Settings(Consumer<String> warnings) {
        this.warnings = warnings;
    }

    /** Takes a TOML file. Relative paths in it start from its folder. */
    public Settings read(Path file) {
        origin = file.toString();
        List<TomlFile.Entry> entries = TomlFile.read(file, mistakes);
        if (entries.isEmpty() && mistakes.isEmpty()) {
            warnings.accept(file + " has no settings, so it changes nothing; check that it was saved");
        }
        entries.forEach(entry -> set(entry.place(), entry.key(), entry.value(), file));
        return this;
    }

    /** Takes {@code table.key=value} from the command line. */
    public Settings override(String assignment) {
        int equals = assignment.indexOf('=');
        if (equals < 0) {
            mistakes.add("--set " + Messages.shorten(assignment) + ": there is no value; write --set table.key=value");
        } else {
            set(
                    "--set",
                    assignment.substring(0, equals).strip(),
                    TomlFile.value(assignment.substring(equals + 1)),
                    null);
        }
        return this;
    }

    /** Takes a flag that stands for a setting, if it was given. */
    public Settings flag(String flag, Setting<?> setting, @Nullable String value) {
        if (value != null) {
            set(flag, setting.key(), TomlFile.value(value), null);
        }
        return this;
    }

    /** Replaces a value on the program's own account. */
    public <T> Settings with(Setting<T> setting, T value) {
        given.put(setting, toJson(value));
        return this;
    }

    /** The same values and mistakes, to be changed apart from these. */
    public Settings copy() {
        Settings copy = new Settings(warnings);
        copy.given.putAll(given);
        copy.mistakes.addAll(mistakes);
        copy.origin = origin;
        return copy;
    }

    /** The setting that a user means by a key. */
    public static Setting<?> named(String key) {
        Setting<?> setting = Keys.all().get(key.toLowerCase(Locale.ROOT).replaceAll("[- ]", "_"));
        if (setting == null) {
            throw new IllegalArgumentException(
                    Messages.shorten(key) + " is not a setting; did you mean " + nearest(key) + "?");
        }
        return setting;
    }

    /** Reports every mistake so far together, a line each. */
    public Settings checked() {
        List<String> all = new ArrayList<>(mistakes);
        Conflicts.in(this).forEach(conflict -> all.add(origin + ": " + conflict));
        if (!all.isEmpty()) {
            throw new InputException(String.join("\n", all));
        }
        return this;
    }

    /** Runs something that is built from the settings, and makes its objection a mistake in them. */
    public <T> T build(Supplier<T> builder) {
        try {
            return builder.get();
        } catch (IllegalArgumentException e) {
            throw mistake(String.valueOf(e.getMessage()));
        }
    }

    public InputException mistake(String causeAndCure) {
        return new InputException(origin + ": " + causeAndCure);
    }

    public boolean isGiven(Setting<?> setting) {
        return given.containsKey(setting);
    }

    public <T> Optional<T> find(Setting<T> setting) {
        JsonNode value = given.get(setting);
        return Optional.ofNullable(
                value == null ? setting.fallback() : setting.parser().apply(value));
    }

    /** The value of a setting that has a default, or that the caller cannot do without. */
    public <T> T get(Setting<T> setting) {
        return find(setting).orElseThrow(() -> mistake(setting.key() + " is not set, and has no default; set it"));
    }

    /** The files that a setting names. */
    public List<Path> files(Setting<?> setting) {
        return find(setting).stream()
                .flatMap(value -> value instanceof List<?> list ? list.stream() : Stream.of(value))
                .filter(Path.class::isInstance)
                .map(Path.class::cast)
                .toList();
    }

    /** Every file that the settings name, which no output may replace. */
    public Stream<Path> files() {
        return given.keySet().stream()
                .flatMap(setting -> files(setting).stream())
                .map(ProblemFile::withoutVariable);
    }

    /** Hands the library's options each given setting that stands for one of them. */
    public <O extends Options<O>> O applyTo(O options) {
        given.keySet().forEach(setting -> bind(setting, options));
        return options;
    }

    /** The value in force, with no unit and in one spelling; missing for a setting that is unset. */
    public JsonNode inForce(Setting<?> setting) {
        return UsrpKind.inForce(this, setting).map(Settings::toJson).orElse(MissingNode.getInstance());
    }

    /** Every value in force, defaults included, so that a later release with other defaults reads the same. */
    public String toToml() {
        StringBuilder text = new StringBuilder();
        String table = "";
        for (Setting<?> setting : Keys.all().values()) {
            String[] parts = setting.key().split("\\.", 2);
            JsonNode value = inForce(setting);
            if (!value.isMissingNode()) {
                text.append(parts[0].equals(table) ? "" : "\n[" + parts[0] + "]\n");
                text.append(parts[1]).append(" = ").append(value).append('\n');
                table = parts[0];
            }
        }
        return text.toString().stripLeading();
    }

    private <T> void bind(Setting<T> setting, Options<?> options) {
        setting.binding().accept(options, get(setting));
    }

    private void set(String place, String key, JsonNode value, @Nullable Path file) {
        Setting<?> known;
        try {
            known = named(key);
        } catch (IllegalArgumentException e) {
            mistakes.add(place + ": " + e.getMessage());
            return;
        }
        // A profile's setting that has no default can be taken back.
        if (known.fallback() == null && value.asText().strip().equalsIgnoreCase("none")) {
            given.remove(known);
            return;
        }
        try {
            Object parsed = known.parser().apply(value);
            given.put(known, toJson(file == null ? parsed : beside(file, parsed)));
        } catch (IllegalArgumentException e) {
            mistakes.add(place + ": " + known.key() + ": " + e.getMessage());
        }
    }

    private static Object beside(Path profile, Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(entry -> beside(profile, entry)).toList();
        }
        return value instanceof Path path ? profile.resolveSibling(path) : value;
    }

    /** A name under the wrong table is a nearer miss than its spelling suggests. */
    private static String nearest(String key) {
        String name = key.substring(key.lastIndexOf('.') + 1);
        return Collections.min(
                Keys.all().keySet(),
                Comparator.comparingInt(known -> Math.min(
                        2 * Spelling.distance(key, known),
                        1 + 3 * Spelling.distance(name, known.substring(known.indexOf('.') + 1)))));
    }

    private static JsonNode toJson(Object value) {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        if (value instanceof List<?> list) {
            return nodes.arrayNode().addAll(list.stream().map(Settings::toJson).toList());
        } else if (value instanceof Double number) {
            return nodes.numberNode(number);
        } else if (value instanceof Number number) {
            return nodes.numberNode(number.longValue());
        } else if (value instanceof Boolean truth) {
            return nodes.booleanNode(truth);
        }
        return nodes.textNode(value instanceof Enum<?> constant ? Values.label(constant) : value.toString());
    }
}
