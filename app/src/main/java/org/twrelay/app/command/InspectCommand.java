package org.twrelay.app.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Table;
import org.twrelay.app.report.AntennaLevel;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.iq.Recording;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code twrelay inspect}. */
@Command(
        name = "inspect",
        description = "Show what is understood of a recording, with each antenna's level, DC offset and clipping.",
        footer = "  twrelay inspect usrp_samples.dat --format ci16_le --rate 20M")
public final class InspectCommand implements Callable<Integer> {
    /** Trades the number of reads against staying in the cache. */
    private static final int BLOCK_SAMPLES = 4096;

    private final Console console;

    @Parameters(arity = "1..*", paramLabel = "INPUT", description = "A recording, or a file for each antenna.")
    private List<Path> inputs = List.of();

    @Mixin
    private ReadFlags readFlags;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    public InspectCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        try (Recording recording = readFlags.open(inputs, console)) {
            List<AntennaLevel> levels = IntStream.range(0, recording.antennas())
                    .mapToObj(m -> new AntennaLevel(recording.datatype(m).clipLevel()))
                    .toList();
            SampleBlock block = new SampleBlock(recording.antennas(), BLOCK_SAMPLES, SampleFormat.CF32);
            long blocks = 0;
            for (int count = recording.read(block, 0, BLOCK_SAMPLES);
                    count > 0;
                    count = recording.read(block, 0, BLOCK_SAMPLES)) {
                for (int m = 0; m < levels.size(); m++) {
                    levels.get(m).add(block, m, count);
                }
                if (++blocks % 1024 == 0 && !recording.isStream()) {
                    console.showLive(List.of(Console.bar((double) recording.position() / recording.samples())));
                }
            }
            console.showLive(List.of());
            if (json) {
                console.printJson(toJson(recording, levels));
            } else {
                print(recording, levels);
            }
        }
        return 0;
    }

    private static JsonNode toJson(Recording recording, List<AntennaLevel> levels) {
        ObjectNode root = Json.object()
                .put("format", recording.description())
                .put("datatype", recording.datatype(0).toString())
                .put("antennas", recording.antennas())
                .put("samples", recording.position())
                .put("gaps", recording.gaps());
        root.set("sample_rate", Json.number(recording.sampleRateHz()));
        root.set("frequency", Json.number(recording.frequencyHz()));
        ArrayNode entries = root.putArray("levels");
        for (AntennaLevel level : levels) {
            ObjectNode entry =
                    entries.addObject().put("clipped", level.clipped()).put("not_finite", level.notFinite());
            entry.set("level_dbfs", Json.number(level.levelDb()));
            entry.set("peak", Json.number(level.peak()));
            entry.set("dc", Json.numbers(DoubleStream.of(level.dcRe(), level.dcIm())));
        }
        return root;
    }

    private void print(Recording recording, List<AntennaLevel> levels) {
        double rateHz = recording.sampleRateHz();
        boolean rated = !Double.isNaN(rateHz);
        double frequencyHz = recording.frequencyHz();
        String duration = rated ? " (" + Table.significant(recording.position() / rateHz, 4) + " s)" : "";
        Table facts = new Table()
                .add("Format", recording.description())
                .add("Antennas", recording.antennas())
                .add("Samples", recording.position() + duration)
                .add("Rate", rated ? Table.hertz(rateHz, "S/s") : "not given")
                .add("Frequency", Double.isNaN(frequencyHz) ? "not given" : Table.hertz(frequencyHz, "Hz"))
                .add("Gaps", recording.gaps());
        facts.print(console);
        console.out().println();
        Table table = new Table().add("antenna", "level (dBFS)", "peak", "DC I", "DC Q", "clipped", "not finite");
        for (int m = 0; m < levels.size(); m++) {
            AntennaLevel level = levels.get(m);
            table.add(
                    m,
                    Table.fixed(level.levelDb(), 1),
                    Table.significant(level.peak(), 3),
                    Table.fixed(level.dcRe(), 5),
                    Table.fixed(level.dcIm(), 5),
                    level.clipped(),
                    level.notFinite());
        }
        table.print(console);
    }
}
