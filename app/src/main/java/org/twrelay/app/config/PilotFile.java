package org.twrelay.app.config;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.twrelay.Frame;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Messages;

/** One terminal's pilot, as raw little-endian {@code cf32}. */
final class PilotFile {
    private static final int SAMPLE_BYTES = 8;

    private PilotFile() {}

    /** Returns the samples, interleaved. */
    static float[] read(Path file) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes((Frame.MAX_PILOT_SAMPLES + 1) * SAMPLE_BYTES);
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
        if (bytes.length > Frame.MAX_PILOT_SAMPLES * SAMPLE_BYTES) {
            throw new InputException(
                    file + " has more than " + Frame.MAX_PILOT_SAMPLES + " samples; give only the pilot");
        }
        float[] samples = new float[bytes.length / Float.BYTES];
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(samples);
        // Text, a header, integers and doubles all read as floats of wildly different sizes.
        double[] sizes = IntStream.range(0, samples.length)
                .mapToDouble(j -> Math.abs(samples[j]))
                .filter(size -> size != 0)
                .sorted()
                .toArray();
        boolean plausible = sizes.length == 0 || sizes[sizes.length - 1] < 1e4 * sizes[sizes.length * 3 / 4];
        if (bytes.length % SAMPLE_BYTES != 0 || !plausible) {
            throw new InputException(file + " is not raw cf32; write pairs of 32-bit floats with no header, as NumPy's "
                    + "astype(complex64).tofile does");
        }
        return samples;
    }
}
