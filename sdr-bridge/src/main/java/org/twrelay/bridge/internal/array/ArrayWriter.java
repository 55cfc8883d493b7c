package org.twrelay.bridge.internal.array;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.array.OutputArray.Element;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.Outputs;

/** Saves named arrays for MATLAB or for NumPy, as the file's name says. The file appears only when it is whole. */
public final class ArrayWriter {
    /** In row-major order, with the two parts of a complex number side by side. */
    public record Doubles(String name, boolean complex, DoubleStream values, List<Integer> shape) {
        public OutputArray toArray() {
            double[] all = values.toArray();
            ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * all.length).order(ByteOrder.LITTLE_ENDIAN);
            bytes.asDoubleBuffer().put(all);
            return inMemory(name, complex ? Element.COMPLEX : Element.REAL, shape, bytes.array());
        }
    }

    private ArrayWriter() {}

    /** Refuses an output whose name does not say which of the two kinds it is. */
    public static void checkName(Path file) {
        if (!file.toString().matches("(?is).*\\.(mat|npz)")) {
            throw new InputException("--out: " + file + " is of no known kind; end its name with .npz or .mat");
        }
    }

    public static void save(Path file, List<OutputArray> numbers, Map<String, List<String>> texts) {
        Stream<OutputArray> lists = texts.entrySet().stream().map(text -> ofTexts(text.getKey(), text.getValue()));
        try {
            save(file, Stream.concat(numbers.stream(), lists).toList());
        } catch (IOException e) {
            throw Messages.unwritable(file, e);
        }
    }

    static void save(Path file, List<OutputArray> arrays) throws IOException {
        boolean matlab = file.toString().matches("(?is).*mat");
        Outputs.replace(file, partial -> {
            // A long write may be cut short by a signal.
            partial.toFile().deleteOnExit();
            if (matlab) {
                MatlabWriter.write(partial, arrays);
            } else {
                saveForNumpy(partial, arrays);
            }
        });
    }

    /** Not compressed: measured numbers hardly shrink, and hours of them would take minutes. */
    private static void saveForNumpy(Path to, List<OutputArray> arrays) throws IOException {
        try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(to)) {
            byte[] buffer = new byte[1 << 20];
            for (OutputArray array : arrays) {
                byte[] header = array.numpyHeader();
                ZipArchiveEntry entry = new ZipArchiveEntry(array.name() + ".npy");
                entry.setMethod(ZipEntry.STORED);
                entry.setSize(header.length + array.count() * array.element().bytes());
                zip.putArchiveEntry(entry);
                zip.write(header);
                try (InputStream in = array.source().open()) {
                    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                        zip.write(buffer, 0, count);
                    }
                }
                zip.closeArchiveEntry();
            }
        }
    }

    private static OutputArray ofTexts(String name, List<String> lines) {
        Element element = Element.text(lines.stream().mapToInt(String::length).reduce(1, Math::max));
        ByteBuffer bytes = ByteBuffer.allocate(element.bytes() * lines.size());
        lines.forEach(line -> bytes.put(element.encode(line)));
        return inMemory(name, element, List.of(lines.size()), bytes.array());
    }

    private static OutputArray inMemory(String name, Element element, List<Integer> shape, byte[] bytes) {
        return new OutputArray(name, element, shape, () -> new ByteArrayInputStream(bytes));
    }
}
