package org.twrelay.bridge.internal.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.concurrent.ThreadLocalRandom;
import org.twrelay.InputException;

/** Keeps a command from writing over what it should not. */
public final class Outputs {
    private Outputs() {}

    /** Refuses one of the inputs, under any name, and an earlier output unless it may be replaced. */
    public static void requireWritable(Path output, Collection<Path> inputs, boolean force) {
        try {
            for (Path input : inputs) {
                if (Files.exists(output) && Files.exists(input) && Files.isSameFile(output, input)) {
                    throw new InputException(output + " is also an input; choose another name for the output");
                }
            }
        } catch (IOException e) {
            throw Messages.unwritable(output, e);
        }
        Path folder = output.toAbsolutePath().getParent();
        if (Files.isDirectory(output) || folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
            throw new InputException(
                    "cannot write " + output + "; name a file in a folder that exists and is writable");
        }
        if (Files.exists(output) && !force) {
            throw new InputException(output + " exists; choose another name, or give --force to replace it");
        }
    }

    /** Where a file is written until it is whole. */
    public static Path partial(Path output) {
        return output.resolveSibling(output.getFileName() + ".partial");
    }

    /** Writes a whole file at the path that it is given. */
    public interface Writing {
        void to(Path file) throws IOException;
    }

    /** Replaces a file in one step, so that no reader ever sees half of it, however many processes write it at once. */
    public static void replace(Path file, Writing writing) throws IOException {
        String own = Long.toUnsignedString(ThreadLocalRandom.current().nextLong(), Character.MAX_RADIX);
        Path partial = partial(file.resolveSibling(file.getFileName() + "." + own));
        try {
            writing.to(partial);
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
