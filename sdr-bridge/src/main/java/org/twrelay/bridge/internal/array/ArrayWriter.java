package org.twrelay.bridge.internal.array;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.Outputs;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;

/** Saves named arrays for MATLAB or for NumPy, as the file's name says. The file appears only when it is whole. */
public final class ArrayWriter {
    /** In row-major order, with the two parts of a complex number side by side. */
    public record Doubles(String name, boolean complex, DoubleBuffer values, List<Integer> shape) {
        public Doubles(String name, boolean complex, DoubleStream values, List<Integer> shape) {
            this(name, complex, DoubleBuffer.wrap(values.toArray()), shape);
        }

        int[] lengths() {
            return shape.stream().mapToInt(Integer::intValue).toArray();
        }
    }

    private ArrayWriter() {}

    public static void save(Path file, List<Doubles> numbers, Map<String, List<String>> texts) {
        boolean matlab = file.toString().matches("(?is).*mat");
        try {
            Outputs.replace(
                    file, matlab ? to -> saveForMatlab(to, numbers, texts) : to -> saveForNumpy(to, numbers, texts));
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
