package org.twrelay.app;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** A table that a command wrote, by the names of its columns. */
record Csv(List<String> columns, List<CSVRecord> rows) {
    static Csv read(Path file) throws IOException {
        try (CSVParser parser = CSVFormat.DEFAULT.builder().setHeader().get().parse(Files.newBufferedReader(file))) {
            return new Csv(parser.getHeaderNames(), parser.getRecords());
        }
    }

    List<String> texts(String column) {
        return rows.stream().map(row -> row.get(column)).toList();
    }

    /** Fails on an empty cell. */
    double[] numbers(String column) {
        return texts(column).stream()
                .mapToDouble(text -> Double.parseDouble(text.replace("Inf", "Infinity")))
                .toArray();
    }
}
