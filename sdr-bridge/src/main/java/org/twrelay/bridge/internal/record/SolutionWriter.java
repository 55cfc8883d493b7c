package org.twrelay.bridge.internal.record;

import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.array.ArrayWriter;
import org.twrelay.bridge.internal.array.ArrayWriter.Doubles;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Solution;

/** The solver's answers outside a run: each as a line of JSON, or all as arrays with a row a problem. */
public final class SolutionWriter {
    private record Row(
            String name,
            String status,
            DoubleBuffer matrix,
            double power,
            double lowerBound,
            double sinr1Db,
            double sinr2Db) {}

    /** NumPy pads every name to the longest, at four bytes a character. */
    private static final int MOST_NAME_CHARACTERS = 200;

    private final Path file;
    private final List<Row> rows = new ArrayList<>();
    private int antennas;

    public SolutionWriter(Path file) {
        this.file = file;
        if (!file.toString().matches("(?is).*\\.(mat|npz)")) {
            throw new InputException("--out: " + file + " is of no known kind; end its name with .mat or .npz");
        }
    }

    /** As in a run's solutions file, with its line break. A sample of -1 is left out. */
    public static String jsonLine(String name, long sample, Solution solution) {
        return new String(new SolutionLine(name, sample, WeightsCopy.of(solution)).toJson(), StandardCharsets.UTF_8);
    }

    /** Refuses a set of problems that would not make one array, or not fit in memory. */
    public void expect(long problems, Set<Integer> sizes) {
        if (sizes.size() != 1) {
            throw new InputException("--out needs one number of antennas; split the problems, or use --json");
        }
        antennas = sizes.iterator().next();
        if (problems * (64.0 * antennas * antennas + 600) > Runtime.getRuntime().maxMemory() / 2.0) {
            throw new InputException(
                    "--out cannot hold " + problems + " solutions in memory; split the problems, or use --json");
        }
    }

    /** A problem with no matrix has NaN for all of its numbers. */
    public void add(String name, Solution solution) {
        boolean solved = solution.status().hasMatrix();
        double[] matrix = solved
                ? WeightsCopy.of(solution).taps().get(0).data
                : DoubleStream.generate(() -> Double.NaN)
                        .limit(2L * antennas * antennas)
                        .toArray();
        rows.add(new Row(
                name.substring(0, Math.min(name.length(), MOST_NAME_CHARACTERS)),
                solution.status().label(),
                DoubleBuffer.wrap(matrix),
                solved ? solution.power() : Double.NaN,
                solved ? solution.lowerBound() : Double.NaN,
                solved ? Decibels.of(solution.sinr(0)) : Double.NaN,
                solved ? Decibels.of(solution.sinr(1)) : Double.NaN));
    }

    public void save() {
        int count = rows.size();
        List<Doubles> numbers = List.of(
                new Doubles(
                        "A",
                        true,
                        rows.stream()
                                .flatMapToDouble(row ->
                                        IntStream.range(0, row.matrix().limit()).mapToDouble(row.matrix()::get)),
                        List.of(count, antennas, antennas)),
                new Doubles("power", false, rows.stream().mapToDouble(Row::power), List.of(count)),
                new Doubles("lower_bound", false, rows.stream().mapToDouble(Row::lowerBound), List.of(count)),
                new Doubles(
                        "sinr_db",
                        false,
                        rows.stream().flatMapToDouble(row -> DoubleStream.of(row.sinr1Db(), row.sinr2Db())),
                        List.of(count, 2)));
        Map<String, List<String>> texts = new TreeMap<>(Map.of(
                "name",
                rows.stream().map(Row::name).toList(),
                "status",
                rows.stream().map(Row::status).toList()));
        ArrayWriter.save(file, numbers, texts);
    }
}
