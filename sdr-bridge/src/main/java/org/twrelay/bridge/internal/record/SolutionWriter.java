package org.twrelay.bridge.internal.record;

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
    /** NumPy pads every name to the longest, at four bytes a character. */
    private static final int MOST_NAME_CHARACTERS = 200;

    private final Path file;
    private final List<String> names = new ArrayList<>();
    private final List<String> statuses = new ArrayList<>();
    private final DoubleStream.Builder matrices = DoubleStream.builder();
    private final DoubleStream.Builder powers = DoubleStream.builder();
    private final DoubleStream.Builder lowerBounds = DoubleStream.builder();
    private final DoubleStream.Builder excessesDb = DoubleStream.builder();
    private final DoubleStream.Builder sinrsDb = DoubleStream.builder();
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
        names.add(name.substring(0, Math.min(name.length(), MOST_NAME_CHARACTERS)));
        statuses.add(solution.status().label());
        DoubleStream matrix = solved
                ? DoubleStream.of(WeightsCopy.of(solution).taps().get(0).data)
                : DoubleStream.generate(() -> Double.NaN).limit(2L * antennas * antennas);
        matrix.forEach(matrices);
        powers.add(solved ? solution.power() : Double.NaN);
        lowerBounds.add(solved ? solution.lowerBound() : Double.NaN);
        excessesDb.add(Decibels.of(solution.excess()));
        IntStream.range(0, 2).forEach(i -> sinrsDb.add(solved ? Decibels.of(solution.sinr(i)) : Double.NaN));
    }

    public void save() {
        int count = names.size();
        List<Doubles> numbers = List.of(
                new Doubles("A", true, matrices.build(), List.of(count, antennas, antennas)),
                new Doubles("power", false, powers.build(), List.of(count)),
                new Doubles("lower_bound", false, lowerBounds.build(), List.of(count)),
                new Doubles("excess_db", false, excessesDb.build(), List.of(count)),
                new Doubles("sinr_db", false, sinrsDb.build(), List.of(count, 2)));
        ArrayWriter.save(file, numbers, new TreeMap<>(Map.of("name", names, "status", statuses)));
    }
}
