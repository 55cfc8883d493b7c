package org.twrelay.simd.internal;

import java.io.File;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds a folder from which the libraries that are unpacked may run, since many labs mount homes {@code noexec}. */
final class NativeFolder {
    static final String PROPERTY = "jna.tmpdir";

    private NativeFolder() {}

    /** The user's choice, or else JNA's own wherever that will do. */
    static String find() {
        String chosen = System.getProperty(PROPERTY);
        if (chosen != null) {
            return chosen;
        }
        String cache = Objects.requireNonNullElse(
                System.getenv("XDG_CACHE_HOME"), System.getProperty("user.home") + "/.cache");
        String temporary = System.getProperty("java.io.tmpdir", "/tmp");
        return Stream.of(cache + "/JNA/temp", System.getenv("XDG_RUNTIME_DIR"), temporary, "/dev/shm", "/var/tmp")
                .filter(folder -> folder != null && allowsPrograms(folder))
                .findFirst()
                .orElse(temporary);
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
