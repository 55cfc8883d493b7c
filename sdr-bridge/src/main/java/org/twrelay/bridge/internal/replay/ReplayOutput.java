package org.twrelay.bridge.internal.replay;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.twrelay.RelayException;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.Outputs;
import org.twrelay.bridge.internal.record.RecorderOutputs;
import org.twrelay.bridge.internal.record.SigmfWriter;

/** The three files of a replay. They get their names only when all are whole, and vanish otherwise. */
public final class ReplayOutput implements AutoCloseable {
    private final List<Path> files;

    /** For the name {@code -}, the samples go to standard output and there are no files. */
    public ReplayOutput(String name, Collection<Path> inputs, boolean force) {
        String base = name.replaceFirst("\\.sigmf(-meta|-data)?$", "");
        // The metadata comes last, since that is what makes a recording look whole.
        files = name.equals("-")
                ? List.of()
                : Stream.of(".solutions.jsonl", ".sigmf-data", ".sigmf-meta")
                        .map(suffix -> Path.of(base + suffix))
                        .toList();
        for (Path file : files) {
            Outputs.requireWritable(file, inputs, force);
            Outputs.requireWritable(Outputs.partial(file), inputs, true);
        }
    }

    public boolean isStandardOutput() {
        return files.isEmpty();
    }

    public RecorderOutputs open(
            SigmfWriter.Description description,
            LongFunction<String> names,
            WritableByteChannel standardOutput,
            Consumer<String> warnings) {
        OutputStream nowhere = OutputStream.nullOutputStream();
        if (isStandardOutput()) {
            SigmfWriter piped = new SigmfWriter(standardOutput, null, null, description);
            return new RecorderOutputs(null, piped, nowhere, nowhere, names, false, warnings);
        }
        // For a signal that comes before the relay runs, and so before anything would close this.
        files.forEach(file -> Outputs.partial(file).toFile().deleteOnExit());
        try {
            OutputStream solutions =
                    new BufferedOutputStream(Files.newOutputStream(Outputs.partial(files.get(0))), 1 << 16);
            SigmfWriter samples =
                    SigmfWriter.create(Outputs.partial(files.get(1)), Outputs.partial(files.get(2)), description);
            return new RecorderOutputs(null, samples, solutions, nowhere, names, false, warnings);
        } catch (IOException e) {
            throw Messages.unwritable(files.get(1), e);
        }
    }

    public void commit() {
        try {
            for (Path file : files) {
                Files.deleteIfExists(files.get(2));
                // Deleted first: some file systems flush a whole file that is renamed over another.
                Files.deleteIfExists(file);
                Files.move(Outputs.partial(file), file);
            }
        } catch (IOException e) {
            throw new RelayException("cannot give the output its name: " + Messages.reason(e), e);
        }
    }

    @Override
    public void close() {
        for (Path file : files) {
            try {
                Files.deleteIfExists(Outputs.partial(file));
            } catch (IOException stuck) {
                // Its name still says that it is not whole, and the failure that led here matters more.
            }
        }
    }
}
