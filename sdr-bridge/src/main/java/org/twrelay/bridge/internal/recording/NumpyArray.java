package org.twrelay.bridge.internal.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.twrelay.InputException;
import org.twrelay.solver.Problem;

/**
 * NumPy's {@code .npy}, of shape (antennas, samples) or (samples,).
 *
 * <pre>
 * | \x93NUMPY | major | minor | header length: 2 bytes in version 1, else 4 | a Python dictionary | the array |
 * </pre>
 */
final class NumpyArray {
    private static final int MAX_HEADER_BYTES = 1 << 16;
    private static final Pattern DESCR = Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>=|]?)([a-zA-Z?]\\d*)['\"]");
    private static final Pattern SHAPE =
            Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(\\s*(?:(\\d{1,15})L?\\s*,\\s*)?(\\d{1,15})L?\\s*,?\\s*\\)");
    private static final Pattern FORTRAN = Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*True");

    private NumpyArray() {}

    static List<Layout> parse(Slice file, Consumer<String> warnings) throws IOException {
        ByteBuffer start =
                ByteBuffer.wrap(Arrays.copyOf(file.read(0, 12).array(), 12)).order(ByteOrder.LITTLE_ENDIAN);
        int headerAt = start.get(6) == 1 ? 10 : 12;
        long headerBytes = headerAt == 10 ? start.getChar(8) : Integer.toUnsignedLong(start.getInt(8));
        String header = new String(
                file.read(headerAt, (int) Math.min(headerBytes, MAX_HEADER_BYTES))
                        .array(),
                StandardCharsets.ISO_8859_1);
        Matcher descr = DESCR.matcher(header);
        Matcher shape = SHAPE.matcher(header);
        boolean described = descr.find();
        if (described && descr.group(2).matches("[fiu]\\d*")) {
            throw Datatype.realValued(file.label(), "NumPy's " + descr.group(2));
        }
        if (!described || !descr.group(2).matches("c8|c16") || !shape.find()) {
            throw new InputException(file.label() + " is not an array that the relay can read; save complex64 or"
                    + " complex128 with the shape (antennas, samples)");
        }
        ByteOrder order = descr.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        Datatype type = new Datatype('f', descr.group(2).equals("c8") ? 32 : 64, order);
        long antennas = shape.group(1) == null ? 1 : Long.parseLong(shape.group(1));
        long samples = Long.parseLong(shape.group(2));
        if (antennas < 1 || antennas > Problem.MAX_ANTENNAS) {
            throw new InputException(file.label() + " has the shape (" + antennas + ", " + samples + "); save it as"
                    + " (antennas, samples), with 1 to " + Problem.MAX_ANTENNAS + " antennas");
        }
        long dataAt = headerAt + headerBytes;
        long bytes = antennas * samples * type.sampleBytes();
        if (file.length() - dataAt < bytes) {
            throw new InputException(file.label() + " is shorter than its shape says; copy or save it again");
        }
        if (FORTRAN.matcher(header).find()) {
            Layout.Builder interleaved = new Layout.Builder(file, type, antennas, warnings);
            return List.of(interleaved.add(dataAt, bytes).build("NumPy", Double.NaN, Origin.UNKNOWN));
        }
        return Formats.sequential("NumPy", file, dataAt, type, (int) antennas, samples, warnings);
    }
}
