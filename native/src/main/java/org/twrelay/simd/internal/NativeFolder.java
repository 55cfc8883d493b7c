package org.twrelay.simd.internal;

import java.io.File;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds JNA a folder from which the libraries that it unpacks may run, since many labs mount homes {@code noexec}. */
public final class NativeFolder {
    private static final String PROPERTY = "jna.tmpdir";

    private NativeFolder() {}

    /** Call it before JNA loads. It leaves the user's choice alone, and JNA's own wherever that will do. */
    public static void choose() {
        String cache = Objects.requireNonNullElse(
                System.getenv("XDG_CACHE_HOME"), System.getProperty("user.home") + "/.cache");
        if (System.getProperty(PROPERTY) != null || allowsPrograms(cache + "/JNA/temp")) {
            return;
        }
        Stream.of(System.getenv("XDG_RUNTIME_DIR"), System.getProperty("java.io.tmpdir"), "/dev/shm", "/var/tmp")
                .filter(folder -> folder != null && allowsPrograms(folder))
                .findFirst()
                .ifPresent(folder -> System.setProperty(PROPERTY, folder));
    }

    /** On a noexec mount, a file with its execute bit set is still not executable. */
    private static boolean allowsPrograms(String folder) {
        File probe = new File(folder, "twrelay-" + System.nanoTime() + ".probe");
        try {
            new File(folder).mkdirs();
            return probe.createNewFile() && probe.setExecutable(true) && probe.canExecute();
        } catch (IOException unwritable) {
            return false;
        } finally {
            probe.delete();
        }
    }
}
