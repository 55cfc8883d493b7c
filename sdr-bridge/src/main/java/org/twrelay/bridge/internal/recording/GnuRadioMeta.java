package org.twrelay.bridge.internal.recording;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.twrelay.InputException;

/**
 * GNU Radio's File Meta Sink, with a header before each segment or all of them in a file apart. A header is a
 * serialised dictionary, big-endian, and then extras up to the length that its {@code strt} gives.
 *
 * <pre>
 * entry:  | 09 (07 before version 3.8) | 07 | 02 | key length: 2 | key | a tag | its value |     end:  | 06 |
 * </pre>
 */
final class GnuRadioMeta {
    private static final int HEADER_BYTES = 149;

    private static final byte TRUE = 0;
    private static final byte FALSE = 1;
    private static final byte SYMBOL = 2;
    private static final byte INT32 = 3;
    private static final byte DOUBLE = 4;
    private static final byte PAIR = 7;
    private static final byte DICTIONARY = 9;
    private static final byte UINT64 = 11;
    private static final byte TUPLE = 12;
    private static final byte INT64 = 13;

    private record Header(
            long length,
            long dataBytes,
            long itemBytes,
            long type,
            boolean complex,
            double rateHz,
            long seconds,
            double fraction) {}

    private GnuRadioMeta() {}

    static boolean recognises(ByteBuffer start) {
        return start.remaining() >= 5
                && (start.get(0) == DICTIONARY || start.get(0) == PAIR)
                && start.get(1) == PAIR
                && start.get(2) == SYMBOL
                && start.getChar(3) >= 4
                && start.getChar(3) <= 7;
    }

    /** For inline headers, the two slices are the same. */
    static Layout parse(Slice headers, Slice data, Consumer<String> warnings) throws IOException {
        boolean inline = headers.equals(data);
        try (FileChannel channel = FileChannel.open(headers.file())) {
            Header first = header(headers, channel, 0).orElseThrow(() -> damaged(headers, 0));
            Datatype type = datatype(first, data);
            Layout.Builder builder =
                    new Layout.Builder(data, type, Math.max(1, first.itemBytes() / type.sampleBytes()), warnings);
            long headerAt = 0;
            long dataAt = 0;
            for (int count = 0; headerAt + HEADER_BYTES <= headers.length(); count++) {
                long at = headerAt;
                Header header = header(headers, channel, at).orElseThrow(() -> damaged(headers, at));
                if (count > Layout.MAX_SEGMENTS
                        || header.type() != first.type()
                        || header.itemBytes() != first.itemBytes()) {
                    throw damaged(headers, at);
                }
                headerAt += header.length();
                dataAt = inline ? headerAt : dataAt;
                // A sink that was killed never went back to write its last segment's size.
                boolean unfinished = header.dataBytes() == 0
                        && header(headers, channel, headerAt).isEmpty();
                long bytes =
                        Math.min(unfinished ? Long.MAX_VALUE : header.dataBytes(), Math.max(0, data.length() - dataAt));
                double elapsed = (header.seconds() - first.seconds()) + (header.fraction() - first.fraction());
                builder.add(dataAt, bytes, Math.round(elapsed * first.rateHz()));
                dataAt += bytes;
                headerAt = inline ? dataAt : headerAt;
            }
            return builder.build("GNU Radio File Meta Sink", first.rateHz(), Double.NaN);
        }
    }

    private static Datatype datatype(Header header, Slice data) {
        String name =
                Map.of(0L, "i8", 1L, "i16", 2L, "i32", 5L, "f32", 6L, "f64").get(header.type());
        if (name == null) {
            throw new InputException(data.label() + " holds items of GNU Radio's type " + header.type()
                    + "; record complex floats or shorts");
        }
        return Datatype.parse((header.complex() ? "c" : "r") + name, data.label());
    }

    private static Optional<Header> header(Slice headers, FileChannel channel, long position) throws IOException {
        ByteBuffer in = headers.read(channel, position, HEADER_BYTES);
        Map<String, Number> values = new HashMap<>();
        try {
            while (recognises(in.slice())) {
                byte[] key = new byte[in.getChar(in.position() + 3)];
                in.position(in.position() + 5).get(key);
                String name = new String(key, StandardCharsets.ISO_8859_1);
                if (in.hasRemaining() && in.get(in.position()) == TUPLE) {
                    in.get(new byte[5]);
                    values.put(name + ".seconds", number(in));
                }
                values.put(name, number(in));
            }
        } catch (BufferUnderflowException cutShort) {
            return Optional.empty();
        }
        Function<String, Number> field = name -> values.getOrDefault(name, -1);
        Header header = new Header(
                field.apply("strt").longValue(),
                field.apply("bytes").longValue(),
                field.apply("size").longValue(),
                field.apply("type").longValue(),
                field.apply("cplx").intValue() == 1,
                field.apply("rx_rate").doubleValue(),
                field.apply("rx_time.seconds").longValue(),
                field.apply("rx_time").doubleValue());
        boolean sound =
                header.length() >= HEADER_BYTES && header.length() <= headers.length() && header.dataBytes() >= 0;
        return sound ? Optional.of(header) : Optional.empty();
    }

    private static Number number(ByteBuffer in) {
        return switch (in.get()) {
            case TRUE -> 1;
            case FALSE -> 0;
            case INT32 -> in.getInt();
            case DOUBLE -> in.getDouble();
            case UINT64, INT64 -> in.getLong();
            default -> -1;
        };
    }

    private static InputException damaged(Slice headers, long position) {
        return new InputException(headers.label() + ": the GNU Radio header at byte " + position
                + " is damaged or changes the format; cut the file there, or record it again");
    }
}
