package org.twrelay.app.console;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Rows of text in aligned columns. */
public final class Table {
    private final List<List<String>> rows = new ArrayList<>();

    public Table add(Object... cells) {
        rows.add(
                Stream.of(cells).map(cell -> Console.printable(cell.toString())).toList());
        return this;
    }

    /** With this many decimals, or a dash for a figure that does not exist. */
    public static String fixed(double value, int decimals) {
        double rounded = Math.abs(value) < 0.5 * Math.pow(10, -decimals) ? 0 : value;
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%." + decimals + "f", rounded) : "-";
    }

    /** To this many significant digits. */
    public static String significant(double value, int digits) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%." + digits + "g", value) : "-";
    }

    /** To six digits at most, with no zeros at the end. */
    public static String brief(double value) {
        return new BigDecimal(value, new java.math.MathContext(6))
                .stripTrailingZeros()
                .toPlainString();
    }

    /** Such as "2.4 GHz". */
    public static String hertz(double value, String unit) {
        int thousands = (int) Math.max(0, Math.min(3, Math.log10(Math.abs(value)) / 3));
        return brief(value / Math.pow(1000, thousands)) + " "
                + List.of("", "k", "M", "G").get(thousands) + unit;
    }

    public void print(Console console) {
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        for (List<String> row : rows) {
            // A row's last cell needs no padding, and may be a long remark.
            for (int c = 0; c < row.size() - 1; c++) {
                widths[c] = Math.max(widths[c], row.get(c).length());
            }
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int c = 0; c < row.size(); c++) {
                line.append(row.get(c))
                        .append(" ".repeat(Math.max(0, widths[c] - row.get(c).length()) + 2));
            }
            console.out().println(line.toString().stripTrailing());
        }
    }
}
