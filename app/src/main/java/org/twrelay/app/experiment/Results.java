package org.twrelay.app.experiment;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Table;
import org.twrelay.app.sweep.CsvTable;
import org.twrelay.app.sweep.Plot;
import org.twrelay.bridge.internal.file.Json;

/** The tables and plots of an experiment whose runs are all done. */
final class Results {
    private static final ObjectMapper MAPPER = new ObjectMapper();

    private static final List<Figure> PLOTTED =
            Figure.ALL.stream().filter(figure -> !figure.label().isEmpty()).toList();

    private final Grid grid;
    private final Path out;
    private final CsvTable runsTable;
    private final Map<Grid.Point, Map<Figure, Estimate>> estimates = new HashMap<>();
    private final List<Map<String, Object>> rows = new ArrayList<>();
    private final Set<String> kernels = new TreeSet<>();

    /** Holds only one point's summaries at a time. */
    Results(Grid grid, Path out, Function<Grid.Run, JsonNode> summaries, Function<Grid.Point, String> places) {
        this.grid = grid;
        this.out = out;
        runsTable = new CsvTable(joined(
                grid.columns().stream(),
                Stream.of("seed"),
                Figure.ALL.stream().map(Figure::column),
                Stream.of("frames", "frames_relayed", "bits", "bit_errors")));
        for (Grid.Point point : grid.points) {
            List<JsonNode> runs = IntStream.rangeClosed(1, grid.seeds)
                    .mapToObj(seed -> summaries.apply(new Grid.Run(point, seed)))
                    .toList();
            IntStream.range(0, runs.size()).forEach(k -> addRun(point, k + 1, runs.get(k)));
            addPoint(point, runs, places.apply(point));
        }
    }

    /** The two tables, and then each plot as PNG and as SVG. */
    static List<Path> files(Path out) {
        Stream<String> plots =
                PLOTTED.stream().flatMap(figure -> Stream.of(figure.column() + ".png", figure.column() + ".svg"));
        return Stream.concat(Stream.of("runs.csv", "results.csv"), plots)
                .map(out::resolve)
                .toList();
    }

    void write() throws IOException {
        List<Path> files = files(out);
        runsTable.write(files.get(0));
        CsvTable table = new CsvTable(rows.get(0).keySet().stream());
        rows.forEach(row -> table.add(row.values().stream()));
        table.write(files.get(1));
        Curves curves = new Curves(grid, this::estimate);
        for (int k = 0; k < PLOTTED.size(); k++) {
            Plot.write(curves.graph(PLOTTED.get(k)), files.get(2 + 2 * k), files.get(3 + 2 * k));
        }
    }

    void print(Console console, boolean json) {
        if (kernels.size() > 1 && !grid.columns().contains("pipeline.kernel")) {
            console.warn("the runs had the kernels " + String.join(" and ", kernels)
                    + ", whose last bits differ; set pipeline.kernel for results that are the same on every host");
        }
        if (json) {
            ObjectNode result = Json.object();
            ArrayNode names = result.putArray("files");
            files(out).forEach(file -> names.add(file.toString()));
            ArrayNode entries = result.putArray("results");
            for (Map<String, Object> row : rows) {
                ObjectNode entry = entries.addObject();
                row.forEach((column, cell) -> entry.set(column, toJson(cell)));
            }
            console.printJson(result);
            return;
        }
        List<Figure> shown = List.of(Figure.OUTAGE, Figure.UNSERVED, Figure.BER, Figure.POWER_DB, Figure.GOODPUT);
        Table table = new Table()
                .add(joined(grid.columns().stream(), shown.stream().map(Figure::column))
                        .toArray());
        for (Grid.Point point : grid.points) {
            table.add(joined(
                            IntStream.range(0, grid.columns().size()).mapToObj(k -> grid.typed(point, k)),
                            shown.stream().map(figure -> describe(estimate(point, figure), figure)))
                    .toArray());
        }
        table.print(console);
        console.printf(
                "%nIn brackets are 95%% intervals over %d seed%s. The tables and plots are in %s.%n",
                grid.seeds, grid.seeds == 1 ? "" : "s", out);
    }

    private void addRun(Grid.Point point, int seed, JsonNode run) {
        kernels.add(run.path("kernel").asText());
        runsTable.add(joined(
                point.cells().stream(),
                Stream.of(seed),
                Figure.ALL.stream().map(figure -> figure.value().applyAsDouble(run)),
                Stream.of(
                        run.path("frames").asLong(), run.path("frames_relayed").asLong()),
                Stream.of(Figure.ofBoth(run, "/bits"), Figure.ofBoth(run, "/bit_errors"))));
    }

    private void addPoint(Grid.Point point, List<JsonNode> runs, String place) {
        Map<String, Object> row = new LinkedHashMap<>();
        IntStream.range(0, grid.columns().size())
                .forEach(k -> row.put(grid.columns().get(k), point.cells().get(k)));
        for (Figure figure : Figure.ALL) {
            Estimate estimate = figure.over(runs);
            estimates.computeIfAbsent(point, key -> new HashMap<>()).put(figure, estimate);
            row.put(figure.column(), estimate.value());
            row.put(figure.column() + "_low", estimate.low());
            row.put(figure.column() + "_high", estimate.high());
        }
        row.put("seeds", grid.seeds);
        row.put("folder", place);
        rows.add(row);
    }

    private Estimate estimate(Grid.Point point, Figure figure) {
        return requireNonNull(requireNonNull(estimates.get(point)).get(figure));
    }

    private static JsonNode toJson(Object cell) {
        if (cell instanceof Double || cell instanceof BigDecimal) {
            return Json.number(((Number) cell).doubleValue());
        }
        return MAPPER.valueToTree(cell);
    }

    private static String describe(Estimate estimate, Figure figure) {
        int decimals = figure.equals(Figure.GOODPUT) ? 0 : 1;
        List<String> parts = Stream.of(estimate.value(), estimate.low(), estimate.high())
                .map(value -> !figure.logarithmic()
                        ? Table.fixed(value, decimals)
                        : value == 0 ? "0" : Table.significant(value, 2))
                .toList();
        return parts.get(0) + (Double.isNaN(estimate.high()) ? "" : " [" + parts.get(1) + ", " + parts.get(2) + "]");
    }

    @SafeVarargs
    private static <T> Stream<T> joined(Stream<? extends T>... parts) {
        Stream<T> all = Stream.empty();
        for (Stream<? extends T> part : parts) {
            all = Stream.concat(all, part);
        }
        return all;
    }
}
