package org.twrelay.bridge.internal.iq;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.bridge.internal.file.Messages;

/** A SigMF recording's captures, placed in its data file and in time. */
final class SigmfCaptures {
    private record Capture(
            long start,
            long headerBytes,
            long globalIndex,
            double frequencyHz,
            @Nullable Instant date,
            String fraction) {}

    private static final long NO_INDEX = -1;

    private final String label;
    private final List<Capture> captures;
    private final double rateHz;
    private final Recording.Options options;

    /** How finely the dates are given. Writers drop a fraction of zero, and pad milliseconds with zeros. */
    private final double precisionS;

    private final double writtenToS;
    private long datedLoss;
    private long doubtful;

    SigmfCaptures(SigmfMetadata metadata, double rateHz, Recording.Options options) {
        this.rateHz = rateHz;
        this.options = options;
        label = metadata.file().label();
        captures = read(metadata, options.warnings());
        precisionS = finest(captures.stream().map(capture -> capture.fraction().replaceFirst("(000)+$", "")));
        writtenToS = finest(captures.stream().map(Capture::fraction));
    }

    /** Adds the bytes up to {@code dataEnd}. */
    CaptureInfo place(SampleLayout.Builder builder, long dataEnd) {
        NavigableMap<Long, Double> tunings = new TreeMap<>();
        Instant start = null;
        long startTime = 0;
        long position = 0;
        for (int k = 0; k < captures.size() && position < dataEnd; k++) {
            Capture capture = captures.get(k);
            position += capture.headerBytes();
            long rest = dataEnd - position;
            long samples = k + 1 < captures.size() ? captures.get(k + 1).start() - capture.start() : Long.MAX_VALUE;
            long bytes = samples > rest / builder.stepBytes() ? rest : samples * builder.stepBytes();
            long time = Math.max(builder.nextTime(), capture.globalIndex());
            Instant date = capture.date();
            if (date != null && start == null) {
                start = date;
                startTime = time;
            } else if (date != null && start != null && capture.globalIndex() == NO_INDEX && options.useTimes()) {
                time += lostBefore(CaptureInfo.secondsBetween(start, date) * rateHz - (double) (time - startTime));
            }
            builder.add(position, bytes, time);
            if (Double.isFinite(capture.frequencyHz())) {
                tunings.put(Math.max(0, time - builder.firstTime()), capture.frequencyHz());
            }
            position += bytes;
        }
        report();
        CaptureInfo origin = new CaptureInfo(start, writtenToS, captures.get(0).globalIndex() != NO_INDEX, tunings);
        return origin.startingAt(origin.instantOf(Math.min(0, builder.firstTime() - startTime), rateHz), writtenToS);
    }

    /** Takes by how many samples a date is later than the count of samples makes it. */
    private long lostBefore(double lateSamples) {
        if (lateSamples > 2 * precisionS * rateHz + 0.5 && lateSamples < SampleLayout.MAX_TIME) {
            datedLoss += Math.round(lateSamples);
            return Math.round(lateSamples);
        }
        doubtful = Math.max(doubtful, Math.abs(Math.round(lateSamples)));
        return 0;
    }

    private void report() {
        if (datedLoss > 0) {
            options.warn(label + ": by its dates, " + datedLoss
                    + " samples were lost between captures; give --ignore-times if they were not");
        }
        if (doubtful > Math.max(1, precisionS * rateHz)) {
            options.warn(label + ": a date is up to " + doubtful
                    + " samples from where the count puts it, but is too coarse or too early to show a gap");
        }
    }

    private static double finest(Stream<String> fractions) {
        return Math.pow(10, -fractions.mapToInt(String::length).max().orElse(0));
    }

    /** In order, and with one from sample 0 for whatever comes before the first. */
    private static List<Capture> read(SigmfMetadata metadata, Consumer<String> warnings) {
        JsonNode list = metadata.root().path("captures");
        Iterable<JsonNode> entries = list.isObject() ? List.of(list) : list;
        long offset = metadata.count(metadata.root().path("global"), "offset", 0);
        for (JsonNode entry : entries) {
            // The specification has sample_start both absolute and relative; only the first can all be this large.
            offset = metadata.count(entry, "sample_start", 0) < offset ? 0 : offset;
        }
        List<Capture> captures = new ArrayList<>();
        String unread = "";
        for (JsonNode entry : entries) {
            long start = metadata.count(entry, "sample_start", 0);
            String text = SigmfMetadata.core(entry, "datetime").asText("").strip();
            Instant date = date(text);
            unread = date == null && !text.isEmpty() ? text : unread;
            captures.add(new Capture(
                    start - offset,
                    metadata.count(entry, "header_bytes", 0),
                    metadata.count(entry, "global_index", offset > 0 && start == offset ? offset : NO_INDEX),
                    SigmfMetadata.number(entry, "frequency"),
                    date,
                    date == null ? "" : text.replaceFirst("^[^.]*\\.?(\\d*).*", "$1")));
        }
        if (!unread.isEmpty()) {
            warnings.accept(metadata.file().label() + ": the date '" + Messages.shorten(unread)
                    + "' is not ISO 8601, and is ignored");
        }
        captures.sort(Comparator.comparingLong(Capture::start));
        if (captures.isEmpty() || captures.get(0).start() > 0) {
            captures.add(
                    0, new Capture(0, 0, offset > 0 && !captures.isEmpty() ? offset : NO_INDEX, Double.NaN, null, ""));
        }
        return captures;
    }

    /** Some writers put a space for the T, leave out the zone, or give it twice. */
    private static @Nullable Instant date(String text) {
        String iso =
                text.replace(' ', 'T').replaceFirst("(\\.\\d{9})\\d+", "$1").replace("+00:00Z", "Z");
        try {
            return iso.matches("\\d{4}-.*")
                    ? OffsetDateTime.parse(iso.matches(".*(Z|[+-]\\d\\d:\\d\\d)") ? iso : iso + "Z")
                            .toInstant()
                    : null;
        } catch (DateTimeException notADate) {
            return null;
        }
    }
}
