package org.twrelay.app.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.twrelay.bridge.internal.file.Json;

/** Named series over a whole run in bounded memory: when the points become too many, neighbours are merged. */
final class Trend {
    /** Trades a chart's detail against the size of each update of the page. */
    static final int MAX_POINTS = 400;

    private final List<String> names;
    /** For each stretch of time: the sum of its times, their count, then a sum and a count for each series. */
    private NavigableMap<Long, double[]> points = new TreeMap<>();

    private long width = 1;

    Trend(List<String> names) {
        this.names = names;
    }

    /** Leaves out a value that is not finite. */
    void add(long time, String name, double value) {
        if (!Double.isFinite(value)) {
            return;
        }
        double[] sums = points.computeIfAbsent(time / width, key -> new double[2 + 2 * names.size()]);
        int at = 2 + 2 * names.indexOf(name);
        sums[0] += (double) time;
        sums[1]++;
        sums[at] += value;
        sums[at + 1]++;
        while (points.size() > MAX_POINTS) {
            NavigableMap<Long, double[]> merged = new TreeMap<>();
            points.forEach((key, point) -> merged.merge(key / 2, point, Trend::sum));
            points = merged;
            width *= 2;
        }
    }

    /** The means, with the times under "time" in units of {@code samplesPerUnit}. */
    ObjectNode toJson(double samplesPerUnit) {
        ObjectNode root = Json.object();
        root.set(
                "time", Json.numbers(points.values().stream().mapToDouble(sums -> sums[0] / sums[1] / samplesPerUnit)));
        for (int k = 0; k < names.size(); k++) {
            int at = 2 + 2 * k;
            root.set(
                    names.get(k),
                    Monitor.rounded(points.values().stream().mapToDouble(sums -> sums[at] / sums[at + 1])));
        }
        return root;
    }

    private static double[] sum(double[] one, double[] other) {
        Arrays.setAll(one, j -> one[j] + other[j]);
        return one;
    }
}
