package org.twrelay.simd.internal;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The functions of dispatch.c. JNA unpacks the library, but the calls are plain JNI, since JNA's own take as long as a
 * short kernel does.
 */
final class KernelLibrary {
    private static final String FILE_NAME = "libtwrelay.so";

    /** What build.sh leaves in place of a library that it could not build: the cause, and the name of its log. */
    private static final String FAILED_BUILD_NOTE = "/libtwrelay.missing";

    static {
        if (Native.POINTER_SIZE != Long.BYTES) {
            throw new UnsatisfiedLinkError("the native kernels need a 64-bit JVM");
        }
        load();
    }

    private KernelLibrary() {}

    /** Null after the last kernel. */
    static @Nullable String name(int kernel) {
        long address = nameAddress(kernel);
        return address == 0 ? null : new Pointer(address).getString(0);
    }

    static native boolean isSupported(int kernel);

    /** Serves every operation, because the JVM allocates when it links a method, which it does on the first call. */
    static native void run(long call);

    private static native long nameAddress(int kernel);

    private static void load() {
        String resource = "/" + Platform.RESOURCE_PREFIX + "/" + FILE_NAME;
        File file;
        try {
            file = Native.extractFromResourcePath(resource, KernelLibrary.class.getClassLoader());
        } catch (IOException e) {
            throw new UnsatisfiedLinkError(whyNotUnpacked(resource, e));
        }
        if (file == null) {
            throw new UnsatisfiedLinkError("jna.nounpack forbids unpacking " + FILE_NAME);
        }
        try {
            System.load(file.getAbsolutePath());
        } finally {
            // An unpacked copy has another name. JNA would delete it at exit, which a killed process never reaches.
            if (!file.getName().equals(FILE_NAME)) {
                file.delete();
            }
        }
    }

    private static String whyNotUnpacked(String resource, IOException failure) {
        if (KernelLibrary.class.getResource(resource) != null) {
            return String.valueOf(failure.getMessage());
        }
        try (InputStream note = KernelLibrary.class.getResourceAsStream(FAILED_BUILD_NOTE)) {
            return note == null
                    ? "this build has none for " + Platform.RESOURCE_PREFIX + "; build twrelay on this host"
                    : new String(note.readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException e) {
            return String.valueOf(failure.getMessage());
        }
    }
}
