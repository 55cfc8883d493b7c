package org.twrelay.bridge.internal.uhd;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.util.stream.Collectors;
import org.twrelay.InputException;
import org.twrelay.RelayException;

/** Loads libuhd, once, and turns its error codes into exceptions. */
final class UhdLibrary {
    /** A choice: room for an error, or for the layout of a few boards. A longer text is cut. */
    private static final int TEXT_BYTES = 2048;

    private static final String MODULE_PATH = "UHD_MODULE_PATH";
    private static boolean loaded;

    /** A call that writes a C string. */
    interface TextCall {
        int into(byte[] out, long size);
    }

    private UhdLibrary() {}

    /**
     * Loads the library at a path, or the system's for an empty one, for a device with these arguments.
     */
    static synchronized void load(String args, String path) {
        if (!loaded) {
            requireJna();
            offerVirtualDevice(args);
            bind(path);
            loaded = true;
        }
    }

    static void bind(String path) {
        try {
            Native.register(Uhd.class, NativeLibrary.getInstance(path.isEmpty() ? "uhd" : path));
        } catch (UnsatisfiedLinkError e) {
            // JNA puts the loader's answer to each of its attempts between a heading and its own class path.
            String reasons = String.valueOf(e.getMessage())
                    .lines()
                    .filter(line -> !line.startsWith("Unable to load library") && !line.contains("in resource path"))
                    .distinct()
                    .collect(Collectors.joining("; "));
            throw new InputException(
                    (path.isEmpty() ? "libuhd" : path) + " could not be loaded (" + reasons + "); install UHD 4 (on"
                            + " Debian: apt install libuhd-dev libboost-dev uhd-host), or give the path of one that"
                            + " was built for this system as usrp.library",
                    e);
        }
    }

    /** UHD loads its modules with itself. One that was built for another version must never get near a real radio. */
    private static void offerVirtualDevice(String args) {
        String modules = System.getProperty("twrelay.uhd.modules");
        if (modules != null && args.contains("twrelay_virtual") && System.getenv(MODULE_PATH) == null) {
            NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
                    .getFunction("setenv")
                    .invokeInt(new Object[] {MODULE_PATH, modules, 1});
        }
    }

    private static void requireJna() {
        try {
            if (Native.POINTER_SIZE != Long.BYTES) {
                throw new InputException("a USRP needs a 64-bit JVM");
            }
        } catch (LinkageError e) {
            throw new InputException(
                    "JNA cannot run the library that it unpacks, as when its folder is mounted noexec;"
                            + " name one that allows programs with -Djna.tmpdir=DIR, in TWRELAY_JAVA_OPTS"
                            + " for the command line",
                    e);
        }
    }

    /** On one line. The buffer is one byte longer than UHD is told, since its strncpy may not end the string. */
    static String text(TextCall call) {
        byte[] out = new byte[TEXT_BYTES + 1];
        call.into(out, TEXT_BYTES);
        return Native.toString(out).replaceAll("\\s+", " ").strip();
    }

    /** Almost any later call resets the error's text, so this must come straight after the one that failed. */
    static RelayException failure(String what, TextCall lastError) {
        return new RelayException("UHD could not " + what + ": " + text(lastError));
    }
}
