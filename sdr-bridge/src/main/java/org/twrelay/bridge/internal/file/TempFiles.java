package org.twrelay.bridge.internal.file;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.twrelay.InputException;

/** Temporary files for what cannot be read where it lies. They go when the JVM does. */
public final class TempFiles {
    /** Measured samples are mostly noise, and hardly compress. */
    private static final int MOST_RATIO = 200;

    /** A small file may well be all zeros, and this much harms no disk. */
    private static final long ALWAYS_ALLOWED_BYTES = 32 << 20;

    private TempFiles() {}

    public static Path file() throws IOException {
        Path file = Files.createTempFile("twrelay-", ".unpacked");
        file.toFile().deleteOnExit();
        return file;
    }

    /** Copies a stream that was unpacked from {@code packedBytes}, and closes it. */
    public static FileSlice unpack(InputStream source, long packedBytes, String label) throws IOException {
        Path file = file();
        try (InputStream in = source;
                OutputStream out = Files.newOutputStream(file)) {
            byte[] buffer = new byte[1 << 16];
            long total = 0;
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                total += count;
                requireCredible((double) total, packedBytes, label);
                out.write(buffer, 0, count);
            }
        }
        return FileSlice.of(file, label);
    }

    public static void requireCredible(double bytes, long packedBytes, String label) {
        if (bytes > Math.max(ALWAYS_ALLOWED_BYTES, (double) MOST_RATIO * packedBytes)) {
            throw new InputException(
                    label + " unpacks to more than " + MOST_RATIO + " times its size; save it uncompressed");
        }
    }

    /** For what a library can only load whole. */
    public static void requireRoom(double bytes, String label) {
        long mostBytes = Math.min(Runtime.getRuntime().maxMemory() / 4, 1 << 30);
        if (bytes > mostBytes) {
            throw new InputException(label + " has to be loaded whole, and needs more than " + (mostBytes >> 20)
                    + " MiB; save it as .npy or as HDF5 without chunks, which are streamed");
        }
    }
}
