package org.twrelay.app.sweep;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.twrelay.app.console.Table;

/** A study's result: named series of rows, whose first two values are what is plotted. */
public final class Chart {
    private final String title;
    private final String conditions;
    private final String xLabel;
    private final String yLabel;
    private final Map<String, List<double[]>> series = new LinkedHashMap<>();
    private boolean logX;
    private boolean logY;

    private final String source;
    private final List<String> columns;
    private String seriesColumn = "solver";

    Chart(String title, String conditions, String xLabel, String yLabel, String source, String... columns) {
        this.title = title;
        this.conditions = conditions;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
        this.source = source;
        this.columns = List.of(columns);
    }

    Chart withLogX() {
        logX = true;
        return this;
    }

    Chart withLogY() {
        logY = true;
        return this;
    }

    Chart withSeries(String column) {
        seriesColumn = column;
        return this;
    }

    void add(String name, double... row) {
        series.computeIfAbsent(name, key -> new ArrayList<>()).add(row);
    }

    public void writeCsv(Path file) throws IOException {
        CsvTable table = new CsvTable(Stream.concat(Stream.of("channels", seriesColumn), columns.stream()));
        series.forEach((name, rows) -> rows.forEach(row -> table.add(Stream.concat(
                Stream.of(source, name),
                Arrays.stream(row)
                        .mapToObj(value -> Double.isFinite(value) ? new BigDecimal(Table.brief(value)) : "")))));
        table.write(file);
    }

    /** A series with nothing to draw says so in its name. */
    public Graph graph() {
        Map<String, List<Graph.Point>> curves = new LinkedHashMap<>();
        series.forEach((name, rows) -> {
            List<Graph.Point> points = rows.stream()
                    .filter(row -> Double.isFinite(row[1]) && (!logY || row[1] > 0))
                    .map(row -> new Graph.Point(row[0], row[1], Double.NaN, Double.NaN))
                    .toList();
            curves.put(name + (!points.isEmpty() ? "" : logY ? " (none)" : " (mostly fails)"), points);
        });
        return new Graph(
                List.of(title, conditions),
                new Graph.Axis(xLabel, logX, List.of()),
                List.of(new Graph.Panel(new Graph.Axis(yLabel, logY, List.of()), curves)));
    }
}
