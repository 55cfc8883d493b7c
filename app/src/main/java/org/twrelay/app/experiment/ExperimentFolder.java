package org.twrelay.app.experiment;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.app.algorithm.Algorithm;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Setting;
import org.twrelay.app.config.Settings;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.Outputs;
import org.twrelay.internal.Version;

/**
 * Where an experiment keeps its runs. Any number of threads and hosts may share it with no lock, since each file
 * appears whole or not at all, and a point's folder is named by a hash of all that its runs depend on.
 *
 * <pre>
 * experiment.json           the last command's plan, and what a later one has to match
 * runs/POINT/settings.toml  every setting in force
 * runs/POINT/SEED.json      that run's summary
 * </pre>
 */
final class ExperimentFolder {
    private static final String FORMAT = "twrelay-experiment";
    private static final int VERSION = 1;

    /** The parts of the plan that a later command has to match, wherever both have an entry. */
    private static final List<String> BINDING = List.of("files", "algorithms", "settings", "program");

    private final Path folder;
    private final Grid grid;
    private final Fingerprints fingerprints = new Fingerprints();
    private final ObjectNode plan = Json.object().put("format", FORMAT).put("version", VERSION);
    private final Map<Grid.Point, Path> places = new HashMap<>();

    /** Writes nothing yet. */
    ExperimentFolder(Path folder, Grid grid) {
        this.folder = folder;
        this.grid = grid;
        plan.putObject("program").put("twrelay", Version.number()).put("build", Fingerprints.ofBuild());
        plan.put("seeds", grid.seeds);
        ObjectNode varied = plan.putObject("vary");
        for (Variation variation : grid.asked) {
            variation.values().forEach(varied.putArray(variation.setting().key())::add);
        }
        ObjectNode fixed = plan.putObject("settings");
        ObjectNode files = plan.putObject("files");
        ObjectNode algorithms = plan.putObject("algorithms");
        JsonNode estimator = identity(grid.algorithms.estimator());
        algorithms.set("--estimator", estimator);
        grid.algorithms.beamformers().forEach(rival -> algorithms.set(rival.name(), identity(Optional.of(rival))));
        // A source file has been compiled by now, but a script or a jar is read again.
        grid.algorithms.files().stream()
                .filter(file -> !file.toString().endsWith(".java"))
                .forEach(fingerprints::of);
        for (Grid.Point point : grid.points) {
            ObjectNode settings = Json.object().put("frames", grid.frames);
            Keys.all().forEach((key, setting) -> settings.set(key, byContent(point.settings(), setting, files)));
            String identity = plan.get("program").toString() + settings + estimator + identity(point.rival());
            places.put(point, folder.resolve("runs").resolve(Fingerprints.of(identity)));
            fixed.setAll(settings);
        }
        grid.asked.forEach(variation -> fixed.put(variation.setting().key(), "varied"));
    }

    /**
     * Refuses a folder with other results, or else writes the plan.
     *
     * @param redone with {@code --force}, the runs to forget
     */
    void open(List<Path> results, Optional<List<Grid.Run>> redone) {
        Path planFile = planFile();
        try {
            if (redone.isEmpty()) {
                // The results are looked for first, since another process writes them only after its plan.
                Optional<Path> result = results.stream().filter(Files::exists).findFirst();
                if (Files.exists(planFile)) {
                    requireSame(planFile);
                } else if (result.isPresent()) {
                    throw refusal(result.get() + " is not from an experiment");
                }
            } else {
                for (Path file : Stream.concat(
                                results.stream(), redone.get().stream().map(this::file))
                        .toList()) {
                    Files.deleteIfExists(file);
                }
            }
            Files.createDirectories(folder);
            Json.replace(planFile, plan);
        } catch (IOException e) {
            throw Messages.unwritable(folder, e);
        }
    }

    Path planFile() {
        return folder.resolve("experiment.json");
    }

    /** The summary of a run that is done. One that a crash of the host has cut short is not. */
    Optional<JsonNode> find(Grid.Run run) {
        return Optional.of(read(file(run)))
                .filter(summary -> summary.path("frames").asLong() == grid.frames);
    }

    void save(Grid.Run run, JsonNode summary) {
        fingerprints.requireUnchanged();
        Path settings = file(run).resolveSibling("settings.toml");
        try {
            if (!Files.exists(settings)) {
                Files.createDirectories(settings.getParent());
                Outputs.replace(
                        settings,
                        partial -> Files.writeString(
                                partial, run.point().settings().toToml()));
            }
            Json.replace(file(run), summary);
        } catch (IOException e) {
            throw unwritable(e);
        }
    }

    RelayException unwritable(IOException e) {
        return new RelayException(
                "cannot write in " + folder + ": " + Messages.reason(e)
                        + "; the finished runs are kept, so mend that and give the same command again",
                e);
    }

    /** From the folder. */
    String nameOf(Grid.Point point) {
        return folder.relativize(places.get(point)).toString();
    }

    private Path file(Grid.Run run) {
        return folder.resolve(nameOf(run.point())).resolve(run.seed() + ".json");
    }

    /** Its name, the hash of its code, and any command; but not where its file lies. */
    private static JsonNode identity(Optional<? extends Algorithm<?>> algorithm) {
        return algorithm.<JsonNode>map(code -> code.toJson().without("file")).orElse(NullNode.getInstance());
    }

    /** A file counts by its content, so that it may be named from elsewhere, and cannot change unnoticed. */
    private JsonNode byContent(Settings settings, Setting<?> setting, ObjectNode files) {
        ArrayNode hashes = JsonNodeFactory.instance.arrayNode();
        for (Path file : settings.files(setting)) {
            hashes.add(fingerprints.of(file));
            files.put(file.toString(), fingerprints.of(file));
        }
        JsonNode plain = settings.inForce(setting);
        return !hashes.isEmpty() ? hashes : plain.isMissingNode() ? NullNode.getInstance() : plain;
    }

    private void requireSame(Path planFile) {
        JsonNode earlier = read(planFile);
        if (!earlier.path("format").asText().equals(FORMAT)) {
            throw refusal(planFile + " is damaged, or is not twrelay's");
        }
        for (String part : BINDING) {
            for (Map.Entry<String, JsonNode> now : plan.path(part).properties()) {
                JsonNode before = earlier.path(part).path(now.getKey());
                if (!before.isMissingNode()
                        && !before.toString().equals(now.getValue().toString())) {
                    String how = part.equals("files")
                                    || before.isObject()
                                    || now.getValue().isObject()
                            ? " has changed"
                            : " was " + text(before) + ", and is now " + text(now.getValue());
                    throw refusal(folder + " holds another experiment: " + now.getKey() + how);
                }
            }
        }
    }

    private static String text(JsonNode value) {
        return Messages.shorten(value.isValueNode() ? value.asText("none") : value.toString());
    }

    private static InputException refusal(String cause) {
        return new InputException(cause + "; choose another --out, or give --force to start again");
    }

    private static JsonNode read(Path file) {
        try {
            return Json.read(Files.readAllBytes(file));
        } catch (NoSuchFileException | JsonProcessingException | CharConversionException e) {
            return MissingNode.getInstance();
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
    }
}
