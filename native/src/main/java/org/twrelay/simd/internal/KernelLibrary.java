package org.twrelay.simd.internal;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.File;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The functions of dispatch.c. JNA unpacks the library, but the calls are plain JNI, since JNA's own take as long as a
 * short kernel does.
 */
final class KernelLibrary {
    private static final String FILE_NAME = "libtwrelay.so";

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
        File file;
        try {
            file = Native.extractFromResourcePath(
                    "/" + Platform.RESOURCE_PREFIX + "/" + FILE_NAME, KernelLibrary.class.getClassLoader());
        } catch (IOException e) {
            throw new UnsatisfiedLinkError(e.getMessage());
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
}
