package org.twrelay.bridge.internal.iq;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Consumer;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Datatype;
import org.twrelay.bridge.internal.file.FileSlice;

/**
 * A WAV or RF64 file, with two channels an antenna: I, and then Q. It may have any number of data chunks.
 *
 * <pre>
 * chunk:  | name: 4 | size: 4 | content | a byte of padding if the size is odd |
 * fmt:    0: encoding  2: channels  4: rate  14: bits  24: the encoding again, in the extensible form
 * ds64:   8: the size of the data, in 8 bytes
 * auxi:   0: the start, as Windows' SYSTEMTIME  32: the frequency
 * </pre>
 */
final class WaveFile {
    /** The format's WAVE_FORMAT codes. */
    private static final int PCM = 1;

    private static final int FLOAT = 3;
    private static final int EXTENSIBLE = 0xFFFE;
    private static final long LARGEST_SIZE = 0xFFFFFFFFL;

    private WaveFile() {}

    static SampleLayout parse(FileSlice file, Recording.Options options) throws IOException {
        Consumer<String> warnings = options.warnings();
        CaptureInfo origin = CaptureInfo.UNKNOWN;
        SampleLayout.Builder builder = null;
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
                if (!name.matches("[ -~]{4}") || chunks > 2 * SampleLayout.MAX_SEGMENTS) {
                    warnings.accept(file.label() + " has no chunk at byte " + position + "; the last "
                            + (file.length() - position) + " bytes are dropped");
                    break;
                } else if (name.equals("fmt ") && builder == null) {
                    if (chunk.getChar(10) % 2 != 0) {
                        throw Datatype.realValued(file.label(), "a WAV with an odd number of channels");
                    }
                    builder = new SampleLayout.Builder(
                            file, options.typeOr(() -> datatype(chunk, file)), chunk.getChar(10) / 2, warnings);
                    rateHz = (double) Integer.toUnsignedLong(chunk.getInt(12));
                } else if (name.equals("auxi") && size >= 36) {
                    origin = origin(chunk);
                } else if (name.equals("ds64")) {
                    wideSize = chunk.getLong(16);
                } else if (name.equals("data") && builder != null) {
                    long rest = file.length() - position - 8;
                    // Writers that stream, or pass 4 GiB, leave a size that cannot be believed.
                    boolean unknown = size == LARGEST_SIZE || (!hasData && (size == 0 || rest > LARGEST_SIZE));
                    size = !unknown ? size : wideSize > 0 ? wideSize : rest;
                    if (size > rest
                            || (rest - size >= builder.stepBytes()
                                    && !isChunk(file, channel, position + 8 + size + size % 2))) {
                        warnings.accept(SampleLayout.staleSize(file, size, rest, builder.stepBytes()));
                        size = rest;
                    }
                    builder.add(position + 8, size);
                    hasData = true;
                }
                position += 8 + size + size % 2;
            }
        }
        if (builder == null) {
            throw new InputException(file.label() + " is a WAV file with no format chunk; save it again");
        }
        return builder.build("WAV", rateHz, origin);
    }

    /** Samples may spell a name by chance, but hardly a size that fits too. Players append ID3 tags with no chunk. */
    private static boolean isChunk(FileSlice file, FileChannel channel, long position) throws IOException {
        ByteBuffer start = file.read(channel, position, 8).order(ByteOrder.LITTLE_ENDIAN);
        String text = StandardCharsets.ISO_8859_1.decode(start.duplicate()).toString();
        return text.matches("(?s)(data|ID3|TAG).*")
                || (text.matches("(?s)[\\w ]{4}.{4}")
                        && Integer.toUnsignedLong(start.getInt(4)) <= file.length() - position - 8);
    }

    /** As SDR# and HDSDR write it. SDR Console has XML there, which gives no date. */
    private static CaptureInfo origin(ByteBuffer chunk) {
        try {
            Instant start = LocalDateTime.of(
                            chunk.getChar(8),
                            chunk.getChar(10),
                            chunk.getChar(14),
                            chunk.getChar(16),
                            chunk.getChar(18),
                            chunk.getChar(20))
                    .toInstant(ZoneOffset.UTC)
                    .plusMillis(chunk.getChar(22));
            return CaptureInfo.tunedTo((double) Integer.toUnsignedLong(chunk.getInt(40)))
                    .startingAt(start, 1e-3);
        } catch (DateTimeException notADate) {
            return CaptureInfo.UNKNOWN;
        }
    }

    private static Datatype datatype(ByteBuffer chunk, FileSlice file) {
        int encoding = chunk.getChar(8) == EXTENSIBLE ? chunk.getChar(32) : chunk.getChar(8);

        int bits = chunk.getChar(22);

        boolean readable = encoding == PCM
                ? Set.of(8, 16, 24, 32).contains(bits)
                : encoding == FLOAT && (bits == 32 || bits == 64);
        if (!readable) {
            throw new InputException(
                    file.label() + " has " + bits + " bits in encoding " + encoding + "; save it as PCM or float");
        }
        return new Datatype(encoding == FLOAT ? 'f' : bits == 8 ? 'u' : 'i', bits, ByteOrder.LITTLE_ENDIAN);
    }
}
