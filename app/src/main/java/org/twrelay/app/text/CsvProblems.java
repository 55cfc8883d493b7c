package org.twrelay.app.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.Messages;
import org.twrelay.bridge.internal.TextFile;

/** Problems as CSV. The header is the first line with the column {@code h1_0_re}, and it shows the delimiter. */
final class CsvProblems {
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|', ' ');
    private static final String FIRST_COLUMN = "h1_0_re";
    private static final Pattern CHANNEL_COLUMN = Pattern.compile("([hg][12])(\\d{1,4})(re|im)");
    private static final List<String> OPTIONAL = List.of(
            "p1",
            "p2",
            "noise_relay",
            "noise1",
            "noise2",
            "sinr1_db",
            "sinr2_db",
            "echo_residual1_db",
            "echo_residual2_db",
            "sample",
            "name");
    private static final int MAX_CELL_LINES = 20;

    private final ProblemFile source;
    private final Map<String, Integer> columns = new HashMap<>();
    private List<String> header = List.of();
    private char delimiter;
    private char mark = '.';
    private long line;
    private int[][] channelColumns = new int[0][];

    CsvProblems(ProblemFile source) {
        this.source = source;
    }

    void read(Consumer<ProblemRow> action) throws IOException {
        try (BufferedReader reader = source.open()) {
            readHeader(reader);
            findDecimalMark(reader);
        }
        try (BufferedReader reader = source.open()) {
            readHeader(reader);
            long rows = 0;
            for (List<String> cells = nextRow(reader); cells != null; cells = nextRow(reader)) {
                ProblemRow row;
                try {
                    row = problem(cells, ++rows);
                } catch (IllegalArgumentException e) {
                    throw source.mistake(line, e.getMessage());
                }
                action.accept(row);
            }
        }
    }

    private void readHeader(BufferedReader reader) throws IOException {
        line = 0;
        for (String text = reader.readLine();
                text != null && line < ProblemFile.MAX_TITLE_LINES;
                text = reader.readLine()) {
            line++;
            for (char candidate : DELIMITERS) {
                delimiter = candidate;
                // NumPy's savetxt puts "# " before the header.
                List<String> cells = split(text.replaceFirst("^# ", "")).orElse(List.of());
                if (cells.stream().map(Spelling::key).anyMatch(Spelling.key(FIRST_COLUMN)::equals)) {
                    if (header.isEmpty()) {
                        header = cells;
                        mapColumns();
                    }
                    return;
                }
            }
        }
        throw new InputException(source.label() + " has neither a JSON line nor a CSV header; start it with the columns"
                + " h1_0_re,h1_0_im,... and h2_0_re,h2_0_im,...");
    }

    private void mapColumns() {
        int antennas = 0;
        boolean downlink = false;
        List<String> unknown = new ArrayList<>();
        for (int c = 0; c < header.size(); c++) {
            String key = Spelling.key(header.get(c));
            Matcher channel = CHANNEL_COLUMN.matcher(key);
            if (channel.matches()) {
                antennas = Math.max(antennas, Integer.parseInt(channel.group(2)) + 1);
                downlink |= key.startsWith("g");
            } else if (OPTIONAL.stream().noneMatch(name -> name.replace("_", "").equals(key))) {
                unknown.add(header.get(c));
                continue;
            }
            if (columns.put(key, c) != null) {
                throw source.mistake(
                        line, "the column " + Messages.shorten(header.get(c)) + " is there twice; keep one");
            }
        }
        source.suspectTypos(
                unknown, OPTIONAL.stream().filter(name -> column(name) < 0).toList());
        channelColumns = new int[downlink ? 4 : 2][2 * antennas];
        for (int k = 0; k < channelColumns.length; k++) {
            for (int j = 0; j < 2 * antennas; j++) {
                String name = (k < 2 ? "h" : "g") + (k % 2 + 1) + "_" + j / 2 + (j % 2 == 0 ? "_re" : "_im");
                channelColumns[k][j] = column(name);
                if (channelColumns[k][j] < 0) {
                    throw source.mistake(line, "the header has no column " + name + "; add it, or mend its name");
                }
            }
        }
    }

    /** From the first number that can be read only one way. Without one, a semicolon suggests decimal commas. */
    private void findDecimalMark(BufferedReader reader) throws IOException {
        for (List<String> cells = nextRow(reader); cells != null; cells = nextRow(reader)) {
            for (int c = 0; c < cells.size(); c++) {
                boolean numeric = c != column("name") && columns.containsValue(c);
                Optional<Character> proven = numeric ? Numbers.markOf(cells.get(c)) : Optional.empty();
                if (proven.isPresent()) {
                    mark = proven.get();
                    return;
                }
            }
        }
        mark = delimiter == ';' ? ',' : '.';
    }

    /** Passes over blank rows, comments and repeats of the header. */
    private @Nullable List<String> nextRow(BufferedReader reader) throws IOException {
        for (String text = reader.readLine(); text != null; text = reader.readLine()) {
            long first = ++line;
            boolean hashed = text.stripLeading().startsWith("#");
            Optional<List<String>> cells = split(text);
            while (cells.isEmpty() && !hashed) {
                String more = reader.readLine();
                if (more == null || ++line - first > MAX_CELL_LINES || text.length() > TextFile.MAX_LINE_CHARACTERS) {
                    throw source.mistake(first, "a quotation mark is not closed, or text follows it; mend that cell");
                }
                text += "\n" + more;
                cells = split(text);
            }
            List<String> row = cells.orElse(List.of());
            // A name may start with "#" too.
            boolean comment =
                    hashed && ((columns.containsValue(0) && column("name") != 0) || row.size() < header.size());
            if (!comment && !row.equals(header) && !row.stream().allMatch(String::isBlank)) {
                return row;
            }
        }
        return null;
    }

    private Optional<List<String>> split(String text) {
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                .get();
        try (CSVParser parser = CSVParser.parse(delimiter == ' ' ? text.strip().replaceAll(" +", " ") : text, format)) {
            return Optional.of(
                    parser.stream().findFirst().map(CSVRecord::toList).orElse(List.of()));
        } catch (IOException | UncheckedIOException unbalanced) {
            return Optional.empty();
        }
    }

    private ProblemRow problem(List<String> cells, long row) {
        if (cells.stream().skip(header.size()).anyMatch(cell -> !cell.isBlank())) {
            throw new IllegalArgumentException("it has " + cells.size() + " cells and the header " + header.size()
                    + "; if commas are decimal marks here, separate the cells with semicolons");
        }
        int needed = Collections.max(columns.values()) + 1;
        if (cells.size() < needed) {
            throw new IllegalArgumentException("it has " + cells.size() + " cells and the header " + header.size()
                    + "; complete the row, with empty cells for what it leaves out");
        }
        double[][] channels = Stream.of(channelColumns)
                .map(places ->
                        Arrays.stream(places).mapToDouble(c -> number(cells, c)).toArray())
                .toArray(double[][]::new);
        ProblemRow.Link defaults = source.defaults();
        ProblemRow.Link link = new ProblemRow.Link(
                optional(cells, "p1", defaults.p1()),
                optional(cells, "p2", defaults.p2()),
                optional(cells, "noise_relay", defaults.relayNoise()),
                optional(cells, "noise1", defaults.noise1()),
                optional(cells, "noise2", defaults.noise2()),
                optional(cells, "sinr1_db", defaults.sinr1Db()),
                optional(cells, "sinr2_db", defaults.sinr2Db()),
                optional(cells, "echo_residual1_db", defaults.echo1Db()),
                optional(cells, "echo_residual2_db", defaults.echo2Db()));
        long sample = cell(cells, "sample").isEmpty() ? -1 : Numbers.whole(cell(cells, "sample"), mark);
        if (sample < 0 && !cell(cells, "sample").isEmpty()) {
            throw new IllegalArgumentException("sample is negative; count from 0");
        }
        String name = cell(cells, "name");
        return new ProblemRow(name.isEmpty() ? Long.toString(row) : name, line, sample, channels, link);
    }

    private double optional(List<String> cells, String name, double fallback) {
        return cell(cells, name).isEmpty() ? fallback : number(cells, column(name));
    }

    private double number(List<String> cells, int column) {
        try {
            return Numbers.measured(cells.get(column), mark);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("in " + Messages.shorten(header.get(column)) + ", " + e.getMessage(), e);
        }
    }

    private String cell(List<String> cells, String name) {
        return column(name) < 0 ? "" : cells.get(column(name)).strip();
    }

    private int column(String name) {
        return columns.getOrDefault(name.replace("_", ""), -1);
    }
}
