package org.twrelay.app.sweep;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.twrelay.bridge.internal.file.Outputs;

/** A table of results. A figure that does not exist is an empty cell, and the file appears only when it is whole. */
public final class CsvTable {
    private final List<List<String>> rows = new ArrayList<>();

    public CsvTable(Stream<String> columns) {
        add(columns);
    }

    /** Each cell is a number or text. */
    public void add(Stream<?> cells) {
        rows.add(cells.map(CsvTable::cell).toList());
    }

    public void write(Path file) throws IOException {
        CSVFormat format = CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get();
        Outputs.replace(file, partial -> {
            try (CSVPrinter out = new CSVPrinter(Files.newBufferedWriter(partial), format)) {
                out.printRecords(rows);
            }
        });
    }

    private static String cell(Object value) {
        if (value instanceof Number number) {
            return Double.isFinite(number.doubleValue())
                    ? new BigDecimal(number.toString()).stripTrailingZeros().toPlainString()
                    : "";
        }
        // A spreadsheet takes a cell that starts like a formula as one, unless an apostrophe comes first.
        String text = value.toString();
        return text.matches("(?s)\\s*[=+\\-@].*|[\\t\\r].*") ? "'" + text : text;
    }
}
