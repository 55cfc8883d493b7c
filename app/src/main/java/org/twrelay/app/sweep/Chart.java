package org.twrelay.app.sweep;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.twrelay.app.console.Table;

/** A study's result: named series of rows, whose first two values are what is plotted. */
public final class Chart {
    final String title;
    final String conditions;
    final String xLabel;
    final String yLabel;
    final Map<String, List<double[]>> series = new LinkedHashMap<>();
    boolean logX;
    boolean logY;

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

    /** A figure that does not exist is an empty cell. */
    public void writeCsv(Path file) throws IOException {
        try (CSVPrinter out = new CSVPrinter(
                Files.newBufferedWriter(file),
                CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get())) {
            out.printRecord(Stream.concat(Stream.of("channels", seriesColumn), columns.stream()));
            for (Map.Entry<String, List<double[]>> entry : series.entrySet()) {
                for (double[] row : entry.getValue()) {
                    Stream<String> figures =
                            Arrays.stream(row).mapToObj(value -> Double.isFinite(value) ? Table.brief(value) : "");
                    out.printRecord(Stream.concat(Stream.of(asText(source), entry.getKey()), figures));
                }
            }
        }
    }

    /** A spreadsheet takes a cell that starts like a formula as one, unless an apostrophe comes first. */
    private static String asText(String text) {
        return text.matches("(?s)\\s*[=+\\-@].*|[\\t\\r].*") ? "'" + text : text;
    }
}
