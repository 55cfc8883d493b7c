package org.twrelay.bridge.internal.array;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.Outputs;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Solution;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;

/** Collects solutions, and saves them as arrays with a row a problem, for MATLAB or for NumPy. */
public final class SolutionArrays {
    private record Row(
            String name,
            String status,
            DoubleBuffer matrix,
            double power,
            double lowerBound,
            double sinr1Db,
            double sinr2Db) {}

    /** In row-major order, with the two parts of a complex number side by side. */
    private record Doubles(String name, boolean complex, DoubleBuffer values, List<Integer> shape) {
        Doubles(String name, boolean complex, DoubleStream values, List<Integer> shape) {
            this(name, complex, DoubleBuffer.wrap(values.toArray()), shape);
        }

        int[] lengths() {
            return shape.stream().mapToInt(Integer::intValue).toArray();
        }
    }

    private static final int MOST_NAME_CHARACTERS = 200;

    private final Path file;
    private final List<Row> rows = new ArrayList<>();
    private int antennas;

    public SolutionArrays(Path file) {
        this.file = file;
        if (!file.toString().matches("(?is).*\\.(mat|npz)")) {
            throw new InputException("--out: " + file + " is of no known kind; end its name with .mat or .npz");
        }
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
        Path partial = Outputs.partial(file);
        try {
            try {
                if (file.toString().matches("(?is).*mat")) {
                    saveForMatlab(partial, numbers, texts);
                } else {
                    saveForNumpy(partial, numbers, texts);
                }
                Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw Messages.unwritable(file, e);
        }
    }

    private static void saveForMatlab(Path to, List<Doubles> numbers, Map<String, List<String>> texts)
            throws IOException {
        MatFile mat = Mat5.newMatFile();
        for (Doubles array : numbers) {
            int[] shape = array.shape().size() == 1 ? new int[] {array.shape().get(0), 1} : array.lengths();
            Matrix matrix = array.complex() ? Mat5.newComplex(shape) : Mat5.newMatrix(shape);
            int[] index = new int[shape.length];
            for (int j = 0; j < matrix.getNumElements(); j++) {
                for (int axis = shape.length - 1, rest = j; axis >= 0; rest /= shape[axis--]) {
                    index[axis] = rest % shape[axis];
                }
                matrix.setDouble(index, array.values().get(array.complex() ? 2 * j : j));
                if (array.complex()) {
                    matrix.setImaginaryDouble(index, array.values().get(2 * j + 1));
                }
            }
            mat.addArray(array.name(), matrix);
        }
        texts.forEach((name, lines) -> {
            Cell cell = Mat5.newCell(lines.size(), 1);
            IntStream.range(0, lines.size()).forEach(j -> cell.set(j, Mat5.newString(lines.get(j))));
            mat.addArray(name, cell);
        });
        Mat5.writeToFile(mat, to.toFile());
    }

    private static void saveForNumpy(Path to, List<Doubles> numbers, Map<String, List<String>> texts)
            throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(to)))) {
            for (Doubles array : numbers) {
                ByteBuffer bytes = ByteBuffer.allocate(
                                Double.BYTES * array.values().limit())
                        .order(ByteOrder.LITTLE_ENDIAN);
                bytes.asDoubleBuffer().put(array.values());
                zip.putNextEntry(new ZipEntry(array.name() + ".npy"));
                zip.write(NumpyFile.header(array.complex() ? "<c16" : "<f8", array.lengths()));
                zip.write(bytes.array());
            }
            for (Map.Entry<String, List<String>> text : texts.entrySet()) {
                int width = text.getValue().stream().mapToInt(String::length).reduce(1, Math::max);
                zip.putNextEntry(new ZipEntry(text.getKey() + ".npy"));
                zip.write(NumpyFile.header("<U" + width, text.getValue().size()));
                for (String line : text.getValue()) {
                    zip.write(Arrays.copyOf(line.getBytes(Charset.forName("UTF-32LE")), Integer.BYTES * width));
                }
            }
        }
    }
}
