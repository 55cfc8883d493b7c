package org.twrelay.app.algorithm;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.twrelay.Beamformer;
import org.twrelay.ChannelEstimator;
import org.twrelay.Relay;
import org.twrelay.RelayOptions;
import org.twrelay.app.console.Table;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;

/** The instances of a user's code that serve one run, and what its summary says of them. */
public final class RunningAlgorithms implements AutoCloseable {
    /** For a relay that runs none. */
    public static final RunningAlgorithms NONE = new RunningAlgorithms(Json.object());

    private static final String BEAMFORMER = "beamformer";
    private static final String ESTIMATOR = "estimator";

    /** What {@link Algorithm#toJson} says of each, under its role. */
    private final ObjectNode origins;

    private Algorithm.@Nullable Instance<Beamformer> beamformer;
    private Algorithm.@Nullable Instance<ChannelEstimator> estimator;

    private RunningAlgorithms(ObjectNode origins) {
        this.origins = origins;
    }

    /** For a replay that applies a run's stored solutions: it names what made them, and starts nothing. */
    public static RunningAlgorithms recorded(JsonNode origins) {
        return new RunningAlgorithms(origins instanceof ObjectNode known ? known : Json.object());
    }

    static RunningAlgorithms start(
            @Nullable Algorithm<Beamformer> beamformer,
            @Nullable Algorithm<ChannelEstimator> estimator,
            boolean background,
            RelayOptions options) {
        RunningAlgorithms running = new RunningAlgorithms(Json.object());
        if (beamformer != null) {
            running.origins.set(BEAMFORMER, beamformer.toJson());
            running.beamformer = beamformer.start();
            options.beamformer(running.beamformer.code())
                    .set(RelayOptions.IN_BACKGROUND, background || beamformer.isCommand());
        }
        if (estimator != null) {
            running.origins.set(ESTIMATOR, estimator.toJson());
            running.estimator = estimator.start();
            options.estimator(running.estimator.code());
        }
        return running;
    }

    /** For a recording. It is empty where only twrelay's own code runs. */
    public JsonNode origins() {
        return origins.deepCopy();
    }

    public Optional<String> beamformerName() {
        return Optional.of(nameOf(BEAMFORMER)).filter(name -> origins.has(BEAMFORMER));
    }

    /** A summary's keys {@code beamformer} and {@code estimator}, as far as there is either. */
    public ObjectNode toJson(Relay relay) {
        ObjectNode json = origins.deepCopy();
        if (beamformer != null) {
            ObjectNode entry = json.withObjectProperty(BEAMFORMER);
            entry.setAll(beamformer.guard().toJson());
            entry.setAll(Scores.toJson(relay.score()));
            LongSummaryStatistics age = relay.weightsAgeFrames();
            entry.set("mean_age_frames", Json.number(age.getCount() == 0 ? Double.NaN : age.getAverage()));
            entry.set("max_age_frames", age.getCount() == 0 ? entry.nullNode() : entry.numberNode(age.getMax()));
        }
        if (estimator != null) {
            json.withObjectProperty(ESTIMATOR).setAll(estimator.guard().toJson());
        }
        return isRecorded() ? json.put("stored_solutions", true) : json;
    }

    /** The same as rows of a summary. */
    public void addTo(Table table, Relay relay) {
        if (beamformer != null) {
            table.add("Judged", Scores.describe(relay.score()));
            table.add("Its cost", beamformer.guard().describe());
            LongSummaryStatistics age = relay.weightsAgeFrames();
            if (age.getCount() > 0) {
                table.add(
                        "Matrix age",
                        Table.fixed(age.getAverage(), 1) + " frames on average, and " + age.getMax() + " at most");
            }
        }
        if (estimator != null) {
            table.add("Estimator", nameOf(ESTIMATOR) + ": " + estimator.guard().describe());
        }
        if (isRecorded()) {
            origins.fieldNames().forEachRemaining(role -> table.add("Stored by", describeOrigin(role)));
        }
    }

    @Override
    public void close() {
        if (beamformer != null) {
            beamformer.close();
        }
        if (estimator != null) {
            estimator.close();
        }
    }

    private boolean isRecorded() {
        return beamformer == null && estimator == null && !origins.isEmpty();
    }

    private String describeOrigin(String role) {
        JsonNode origin = origins.path(role);
        String source = origin.path(origin.has("file") ? "file" : "command").asText();
        return "the " + Messages.shorten(role) + " " + Messages.shorten(source) + ", which was not run again";
    }

    private String nameOf(String role) {
        return Messages.shorten(origins.path(role).path("name").asText());
    }
}
