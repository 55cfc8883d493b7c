package org.twrelay.bridge.internal.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Consumer;
import org.twrelay.InputException;

/**
 * A two-channel WAV or RF64 file, with I on the left and Q on the right. It may have any number of data chunks.
 *
 * <pre>
 * chunk:  | name: 4 | size: 4 | content | a byte of padding if the size is odd |
 * fmt:    0: encoding  2: channels  4: rate  14: bits  24: the encoding again, in the extensible form
 * ds64:   8: the size of the data, in 8 bytes
 * </pre>
 */
final class WaveFile {
    private static final int PCM = 1;
    private static final int FLOAT = 3;
    private static final int EXTENSIBLE = 0xFFFE;
    private static final long LARGEST_SIZE = 0xFFFFFFFFL;

    private WaveFile() {}

    static Layout parse(Slice file, Consumer<String> warnings) throws IOException {
        Layout.Builder builder = null;
        double rateHz = Double.NaN;
        long wideSize = 0;
        boolean hasData = false;
        try (FileChannel channel = FileChannel.open(file.file())) {
            long position = 12;
            for (int chunks = 0; position + 8 <= file.length(); chunks++) {
                ByteBuffer chunk = ByteBuffer.wrap(
                                Arrays.copyOf(file.read(channel, position, 48).array(), 48))
                        .order(ByteOrder.LITTLE_ENDIAN);
                String name = new String(chunk.array(), 0, 4, StandardCharsets.ISO_8859_1);
                long size = Integer.toUnsignedLong(chunk.getInt(4));
                if (!name.matches("[ -~]{4}") || chunks > 2 * Layout.MAX_SEGMENTS) {
                    warnings.accept(file.label() + " has no chunk at byte " + position + "; the rest is dropped");
                    break;
                } else if (name.equals("fmt ") && builder == null) {
                    builder = new Layout.Builder(file, datatype(chunk, file), 1, warnings);
                    rateHz = (double) Integer.toUnsignedLong(chunk.getInt(12));
                } else if (name.equals("ds64")) {
                    wideSize = chunk.getLong(16);
                } else if (name.equals("data") && builder != null) {
                    long rest = file.length() - position - 8;
                    // Writers that stream, or pass 4 GiB, leave a size that cannot be believed.
                    boolean unknown = size == LARGEST_SIZE || (!hasData && (size == 0 || rest > LARGEST_SIZE));
                    size = Math.min(rest, !unknown ? size : wideSize > 0 ? wideSize : rest);
                    builder.add(position + 8, size);
                    hasData = true;
                }
                position += 8 + size + size % 2;
            }
        }
        if (builder == null) {
            throw new InputException(file.label() + " is a WAV file with no format chunk; save it again");
        }
        return builder.build("WAV", rateHz, Origin.UNKNOWN);
    }

    private static Datatype datatype(ByteBuffer chunk, Slice file) {
        int encoding = chunk.getChar(8) == EXTENSIBLE ? chunk.getChar(32) : chunk.getChar(8);
        int channels = chunk.getChar(10);
        int bits = chunk.getChar(22);
        if (channels == 1) {
            throw Datatype.realValued(file.label(), "a mono WAV");
        }
        boolean readable = encoding == PCM
                ? Set.of(8, 16, 24, 32).contains(bits)
                : encoding == FLOAT && (bits == 32 || bits == 64);
        if (channels != 2 || !readable) {
            throw new InputException(file.label() + " has " + channels + " channels of " + bits + " bits in encoding "
                    + encoding + "; save two channels, I and Q, as PCM or float");
        }
        return new Datatype(encoding == FLOAT ? 'f' : bits == 8 ? 'u' : 'i', bits, ByteOrder.LITTLE_ENDIAN);
    }
}
