package org.twrelay.bridge.internal.array;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.twrelay.bridge.internal.array.OutputArray.Element;

/**
 * Writes MATLAB's format 5 in bounded memory, which the library that reads it for us cannot. Each element is a tag, of
 * its type and length, and its bytes up to a multiple of eight. Numbers are in column-major order.
 *
 * <pre>
 * file:    | text: 116 | 0: 8 | version | "IM" | a matrix for each array |
 * matrix:  | tag | class and flags | dimensions | name | real parts | imaginary parts |, or cells in place of the parts
 * </pre>
 */
final class MatlabWriter {
    /** The format's numbers for types of data. */
    private static final int INT8 = 1;

    private static final int INT32 = 5;
    private static final int UINT32 = 6;
    private static final int DOUBLE = 9;
    private static final int MATRIX = 14;
    private static final int UTF16 = 17;

    /** And for classes of array. */
    private static final int CELL_CLASS = 1;

    private static final int CHAR_CLASS = 4;
    private static final int DOUBLE_CLASS = 6;
    private static final int COMPLEX_FLAG = 0x800;

    private static final int TAG_BYTES = 8;

    /** The rows that are transposed at once. More would take fewer and longer writes, and more memory. */
    private static final int CHUNK_BYTES = 1 << 23;

    private MatlabWriter() {}

    static void write(Path file, List<OutputArray> arrays) throws IOException {
        for (OutputArray array : arrays) {
            requireFits(array, array.count() * array.element().bytes());
        }
        try (FileChannel out = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            byte[] text = "%-116s"
                    .formatted("MATLAB 5.0 MAT-file, written by twrelay")
                    .getBytes(StandardCharsets.UTF_8);
            put(
                    out,
                    buffer(128)
                            .put(text)
                            .putLong(0)
                            .putShort((short) 0x100)
                            .put((byte) 'I')
                            .put((byte) 'M'),
                    0);
            for (OutputArray array : arrays) {
                long start = out.size();
                try (DataInputStream in = new DataInputStream(
                        new BufferedInputStream(array.source().open()))) {
                    if (array.element().isText()) {
                        writeCells(array, in, out, start + TAG_BYTES);
                    } else {
                        writeNumbers(array, in, out, start + TAG_BYTES);
                    }
                }
                long bytes = out.size() - start - TAG_BYTES;
                requireFits(array, bytes);
                put(out, tag(MATRIX, bytes), start);
            }
        }
    }

    private static void requireFits(OutputArray array, long bytes) throws IOException {
        if (bytes > Integer.MAX_VALUE) {
            throw new IOException(
                    array.name() + " is too large for a .mat file, where an array has at most 2^31 bytes");
        }
    }

    private static void writeNumbers(OutputArray array, DataInputStream in, FileChannel out, long start)
            throws IOException {
        int parts = array.element().equals(Element.COMPLEX) ? 2 : 1;
        List<Integer> shape = dimensions(array);
        long first = put(out, head(DOUBLE_CLASS | (parts == 2 ? COMPLEX_FLAG : 0), shape, array.name()), start);
        long partBytes = Double.BYTES * array.count();
        for (int part = 0; part < parts; part++) {
            put(out, tag(DOUBLE, partBytes), first + part * (TAG_BYTES + partBytes));
        }
        int rows = shape.get(0);
        int rowBytes = (int) (parts * partBytes / Math.max(1, rows));
        int chunkRows = Math.min(rows, 1 + CHUNK_BYTES / Math.max(1, rowBytes));
        ByteBuffer chunk = ByteBuffer.allocate(chunkRows * rowBytes).order(ByteOrder.LITTLE_ENDIAN);
        ByteBuffer column = buffer(chunkRows * Double.BYTES);
        boolean whole = array.element().equals(Element.WHOLE);
        for (int row = 0; row < rows; row += chunkRows) {
            int count = Math.min(chunkRows, rows - row);
            in.readFully(chunk.array(), 0, count * rowBytes);
            for (int j = 0; j < rowBytes / Double.BYTES; j++) {
                column.clear();
                for (int at = Double.BYTES * j; at < count * rowBytes; at += rowBytes) {
                    column.putDouble(whole ? (double) chunk.getLong(at) : chunk.getDouble(at));
                }
                long index = row + rows * columnMajor(j / parts, shape);
                put(out, column, first + j % parts * (TAG_BYTES + partBytes) + TAG_BYTES + Double.BYTES * index);
            }
        }
    }

    /** Where an element of a row comes when the axes after the first are taken in the other order. */
    private static long columnMajor(int rowMajor, List<Integer> shape) {
        long index = 0;
        for (int axis = shape.size() - 1, rest = rowMajor; axis > 0; rest /= shape.get(axis--)) {
            index = index * shape.get(axis) + rest % shape.get(axis);
        }
        return index;
    }

    private static void writeCells(OutputArray array, DataInputStream in, FileChannel out, long start)
            throws IOException {
        out.position(put(out, head(CELL_CLASS, dimensions(array), array.name()), start));
        OutputStream cells = new BufferedOutputStream(Channels.newOutputStream(out), 1 << 16);
        byte[] stored = new byte[array.element().bytes()];
        for (long k = 0; k < array.count(); k++) {
            in.readFully(stored);
            // SciPy refuses a file with a character that takes two units, and Octave cuts UTF-8 short.
            String text =
                    new String(stored, Element.CHARACTERS).replace("\0", "").replaceAll("[^\\x00-\\uFFFF]", "?");
            byte[] head = head(CHAR_CLASS, List.of(1, text.length()), "");
            cells.write(element(MATRIX, joined(head, element(UTF16, text.getBytes(StandardCharsets.UTF_16LE)))));
        }
        cells.flush();
    }

    /** MATLAB has at least two. */
    private static List<Integer> dimensions(OutputArray array) {
        return Stream.concat(array.shape().stream(), Stream.of(1, 1))
                .limit(Math.max(2, array.shape().size()))
                .toList();
    }

    private static byte[] head(int classAndFlags, List<Integer> dimensions, String name) {
        return joined(
                element(UINT32, integers(List.of(classAndFlags, 0))),
                element(INT32, integers(dimensions)),
                element(INT8, name.getBytes(StandardCharsets.US_ASCII)));
    }

    private static byte[] element(int type, byte[] data) {
        return joined(tag(type, data.length), Arrays.copyOf(data, (data.length + 7) / 8 * 8));
    }

    private static byte[] tag(int type, long bytes) {
        return integers(List.of(type, (int) bytes));
    }

    private static byte[] integers(List<Integer> values) {
        byte[] bytes = new byte[Integer.BYTES * values.size()];
        values.forEach(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN)::putInt);
        return bytes;
    }

    private static byte[] joined(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Stream.of(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    private static long put(FileChannel out, byte[] bytes, long position) throws IOException {
        return put(out, buffer(bytes.length).put(bytes), position);
    }

    private static ByteBuffer buffer(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Writes what has been put into a buffer, and returns where that ends in the file. */
    private static long put(FileChannel out, ByteBuffer filled, long position) throws IOException {
        for (filled.flip(); filled.hasRemaining(); ) {
            out.write(filled, position + filled.position());
        }
        return position + filled.limit();
    }
}
