package org.twrelay.simd.internal;

import static java.util.Objects.requireNonNull;

import com.sun.jna.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;

/**
 * The functions of dispatch.c, by plain JNI: a call through JNA takes as long as a short kernel does, and loading JNA a
 * fifth of a command's start. JNA's settings for unpacking hold here too.
 */
final class KernelLibrary {
    private static final String FILE_NAME = "libtwrelay.so";

    /** What build.sh leaves in place of a library that it could not build: the cause, and the name of its log. */
    private static final String FAILED_BUILD_NOTE = "/libtwrelay.missing";

    static {
        if (!Platform.is64Bit()) {
            throw new UnsatisfiedLinkError("the native kernels need a 64-bit JVM");
        }
        load();
    }

    private KernelLibrary() {}

    /** Null after the last kernel. */
    static @Nullable String name(int kernel) {
        StringBuilder name = new StringBuilder();
        while (nameLetter(kernel, name.length()) != 0) {
            name.append(nameLetter(kernel, name.length()));
        }
        return name.isEmpty() ? null : name.toString();
    }

    static native boolean isSupported(int kernel);

    /** Serves every operation, because the JVM allocates when it links a method, which it does on the first call. */
    static native void run(long call);

    private static native char nameLetter(int kernel, int index);

    private static void load() {
        if (Boolean.getBoolean("jna.nounpack")) {
            throw new UnsatisfiedLinkError("jna.nounpack forbids unpacking " + FILE_NAME);
        }
        // A name that is taken fails, and is never written through. Java's own temporary names are slow to start.
        Path file = Path.of(NativeFolder.find(), "twrelay-" + System.nanoTime() + ".so")
                .toAbsolutePath();
        try (InputStream library =
                KernelLibrary.class.getResourceAsStream("/" + Platform.RESOURCE_PREFIX + "/" + FILE_NAME)) {
            if (library == null) {
                throw new UnsatisfiedLinkError(whyMissing());
            }
            Files.createDirectories(requireNonNull(file.getParent()));
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            try {
                Files.write(file, library.readAllBytes());
                System.load(file.toString());
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UnsatisfiedLinkError(
                    "cannot unpack it: " + e.getMessage() + "; name a folder with -Djna.tmpdir=DIR");
        }
    }

    private static String whyMissing() throws IOException {
        try (InputStream note = KernelLibrary.class.getResourceAsStream(FAILED_BUILD_NOTE)) {
            return note == null
                    ? "this build has none for " + Platform.RESOURCE_PREFIX + "; build twrelay on this host"
                    : new String(note.readAllBytes(), StandardCharsets.UTF_8).strip();
        }
    }
}
