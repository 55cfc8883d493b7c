package org.twrelay.bridge.internal.record;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.array.ArraySpool;
import org.twrelay.bridge.internal.array.ArraySpool.Column;
import org.twrelay.bridge.internal.array.ArrayWriter;
import org.twrelay.bridge.internal.array.OutputArray.Element;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.Outputs;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Status;

/**
 * The solver's answers outside a run: each as a line of JSON, or all as arrays with a row a problem. The rows wait on
 * disk beside their file, so there may be any number. One thread owns it.
 */
public final class SolutionWriter implements AutoCloseable {
    /** NumPy pads every name to the longest, at four bytes a character. */
    private static final int MOST_NAME_CHARACTERS = 200;

    private final Path file;
    private @Nullable ArraySpool spool;
    private int antennas;

    /** Checks the name. Nothing is written yet. */
    public SolutionWriter(Path file, Outputs outputs) {
        this.file = file;
        ArrayWriter.checkName(file);
        outputs.claim(file);
    }

    /** As in a run's solutions file, with its line break. A sample of -1 is left out. */
    public static String jsonLine(String name, long sample, Solution solution) {
        return new String(new SolutionLine(name, sample, WeightsCopy.of(solution)).toJson(), StandardCharsets.UTF_8);
    }

    /** Refuses problems of several sizes, which would not make one array. */
    public SolutionWriter start(Set<Integer> sizes, int longestName) {
        if (sizes.size() != 1) {
            throw new InputException("--out needs one number of antennas; split the problems, or use --json");
        }
        antennas = sizes.iterator().next();
        int longestStatus = Stream.of(Status.values())
                .mapToInt(status -> status.label().length())
                .reduce(1, Math::max);
        List<Column> columns = List.of(
                new Column("A", Element.COMPLEX, List.of(antennas, antennas)),
                new Column("power", Element.REAL, List.of()),
                new Column("lower_bound", Element.REAL, List.of()),
                new Column("excess_db", Element.REAL, List.of()),
                new Column("sinr_db", Element.REAL, List.of(2)),
                new Column("name", Element.text(Math.max(1, Math.min(longestName, MOST_NAME_CHARACTERS))), List.of()),
                new Column("status", Element.text(longestStatus), List.of()));
        try {
            spool = ArraySpool.forScratch(file, columns);
        } catch (IOException e) {
            throw Messages.unwritable(file, e);
        }
        return this;
    }

    /** A problem with no matrix has NaN for all of its numbers. */
    public void add(String name, Solution solution) {
        boolean solved = solution.status().hasMatrix();
        DoubleFunction<double[]> ifSolved = value -> new double[] {solved ? value : Double.NaN};
        double[] matrix = solved
                ? WeightsCopy.of(solution).taps().get(0).data
                : DoubleStream.generate(() -> Double.NaN)
                        .limit(2L * antennas * antennas)
                        .toArray();
        double[] sinrsDb = IntStream.range(0, 2)
                .mapToDouble(i -> solved ? Decibels.of(solution.sinr(i)) : Double.NaN)
                .toArray();
        try {
            requireNonNull(spool)
                    .add(List.of(
                            matrix,
                            ifSolved.apply(solution.power()),
                            ifSolved.apply(solution.lowerBound()),
                            new double[] {Decibels.of(solution.excess())},
                            sinrsDb,
                            name,
                            solution.status().label()));
        } catch (IOException e) {
            throw Messages.unwritable(file, e);
        }
    }

    public void save() {
        try {
            requireNonNull(spool).saveAs(file, List.of());
        } catch (IOException e) {
            throw Messages.unwritable(file, e);
        }
    }

    /** Drops any rows that were not saved. */
    @Override
    public void close() {
        if (spool != null) {
            spool.discard();
        }
    }
}
