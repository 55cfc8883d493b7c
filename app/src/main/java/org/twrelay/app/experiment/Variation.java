package org.twrelay.app.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.twrelay.app.config.Setting;
import org.twrelay.app.config.Settings;
import org.twrelay.bridge.internal.file.Messages;

/** One {@code --vary}: a setting, and its values as they were typed. */
public record Variation(Setting<?> setting, List<String> values) {
    /** A value ends at a comma that is outside brackets and quotes. */
    private static final Pattern VALUE = Pattern.compile("\\G((?:\\[[^\\]]*+]|\"[^\"]*+\"|[^,])*+),");

    private static final String NUMBER = "\\s*([+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d{1,2})?)\\s*";

    /** First, step and last, as MATLAB writes them, and then any unit. */
    private static final Pattern RANGE = Pattern.compile(NUMBER + ":" + NUMBER + ":" + NUMBER + "([\\p{L}%/]*)");

    private static final Pattern QUANTITY = Pattern.compile(NUMBER + "([\\p{L}%/]+)");

    /** More points than a plot can show are a slip of the step. */
    private static final int MOST_IN_A_RANGE = 1000;

    /** Throws {@link IllegalArgumentException} with the cause and the cure. The values are checked by their setting. */
    public static Variation parse(String text) {
        String[] sides = text.split("=", 2);
        if (sides.length < 2) {
            throw new IllegalArgumentException(Messages.shorten(text) + " has no values; write table.key=A,B");
        }
        Setting<?> setting = Settings.named(sides[0].strip());
        List<String> values = new ArrayList<>();
        for (Matcher next = VALUE.matcher(sides[1] + ","); next.find(); ) {
            String value = next.group(1).strip();
            Matcher range = RANGE.matcher(value);
            if (value.isEmpty()) {
                throw new IllegalArgumentException(
                        setting.key() + " has an empty value; put one comma between values, and no space");
            }
            values.addAll(range.matches() ? expand(range) : List.of(value));
        }
        return new Variation(setting, values);
    }

    /** The value in force, as the tables show it: a number with no unit, or else text. An equal pair is one value. */
    Object cell(Settings settings) {
        JsonNode value = settings.inForce(setting);
        if (value.isArray() && value.size() == 2 && value.get(0).equals(value.get(1))) {
            return cell(value.get(0));
        }
        return cell(value);
    }

    /** The unit that every value was typed with, apart from a plain 0; or the empty text. */
    String unit() {
        List<String> units = values.stream()
                .filter(value -> !value.equals("0"))
                .map(QUANTITY::matcher)
                .map(quantity -> quantity.matches() ? quantity.group(2) : "")
                .distinct()
                .toList();
        return units.size() == 1 ? units.get(0) : "";
    }

    /** A value's number in that unit. */
    double numberInUnit(int index) {
        Matcher quantity = QUANTITY.matcher(values.get(index));
        return quantity.matches() ? Double.parseDouble(quantity.group(1)) : 0;
    }

    private static Object cell(JsonNode value) {
        if (value.isArray()) {
            return value.valueStream()
                    .map(entry -> cell(entry) instanceof BigDecimal number ? number.toPlainString() : entry.asText())
                    .collect(Collectors.joining(",", "[", "]"));
        }
        return value.isNumber() ? value.decimalValue().stripTrailingZeros() : value.asText("none");
    }

    private static List<String> expand(Matcher range) {
        BigDecimal first = new BigDecimal(range.group(1));
        BigDecimal step = new BigDecimal(range.group(2));
        double steps = step.signum() == 0
                ? -1
                : new BigDecimal(range.group(3))
                        .subtract(first)
                        .divide(step, 0, RoundingMode.FLOOR)
                        .doubleValue();
        if (steps < 1 || steps >= MOST_IN_A_RANGE) {
            throw new IllegalArgumentException("the range " + Messages.shorten(range.group()) + " does not give 2 to "
                    + MOST_IN_A_RANGE + " values; write first:step:last");
        }
        return IntStream.rangeClosed(0, (int) steps)
                .mapToObj(k -> first.add(step.multiply(BigDecimal.valueOf(k))).stripTrailingZeros())
                .map(number -> (number.toPlainString() + " " + range.group(4)).strip())
                .toList();
    }
}
