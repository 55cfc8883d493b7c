package org.twrelay.bridge.internal.iq;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.zip.CRC32;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Datatype;
import org.twrelay.bridge.internal.file.FileSlice;

/**
 * SDRangel's {@code .sdriq}, which is little-endian, and known by its header's checksum.
 *
 * <pre>
 * | rate: 4 | frequency: 8 | start: 8 | bits, 16 or 24 (kept in 32): 4 | zero: 4 | CRC-32 of these: 4 | samples |
 * </pre>
 */
final class SdrangelFile {
    private static final int HEADER_BYTES = 32;

    /** Older versions give the start in seconds, and newer ones in milliseconds. */
    private static final long MOST_SECONDS = 100_000_000_000L;

    private SdrangelFile() {}

    static boolean recognises(ByteBuffer start) {
        if (start.remaining() < HEADER_BYTES) {
            return false;
        }
        CRC32 sum = new CRC32();
        sum.update(start.slice(0, HEADER_BYTES - 4));
        ByteBuffer header = start.duplicate().order(ByteOrder.LITTLE_ENDIAN);
        return header.getInt(28) == (int) sum.getValue() && (header.getInt(20) == 16 || header.getInt(20) == 24);
    }

    static SampleLayout parse(FileSlice file, Recording.Options options) throws IOException {
        ByteBuffer header = file.read(0, HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        if (!recognises(header)) {
            throw new InputException(
                    file.label() + " has a damaged SDRangel header; mend it with SDRangel's rescuesdriq");
        }
        int bits = header.getInt(20);
        long stamp = header.getLong(12);
        Instant start = stamp <= 0 || stamp > 1000 * MOST_SECONDS
                ? null
                : Instant.ofEpochMilli(stamp < MOST_SECONDS ? 1000 * stamp : stamp);
        Datatype type = options.typeOr(() -> new Datatype('i', bits == 16 ? 16 : 32, ByteOrder.LITTLE_ENDIAN, bits));
        return new SampleLayout.Builder(file, type, 1, options.warnings())
                .add(HEADER_BYTES, file.length())
                .build(
                        "SDRangel",
                        (double) Integer.toUnsignedLong(header.getInt(0)),
                        CaptureInfo.tunedTo((double) header.getLong(4)).startingAt(start, 1e-3));
    }
}
