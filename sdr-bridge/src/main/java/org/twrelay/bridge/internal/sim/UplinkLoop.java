package org.twrelay.bridge.internal.sim;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.SimulatedTestbed;

/** Saves what a testbed's relay would receive, for the virtual USRP to play in a loop. */
public final class UplinkLoop {
    private static final int BLOCK_SAMPLES = 4096;

    private UplinkLoop() {}

    /** Writes interleaved {@code cf32} in the host's byte order. */
    public static void write(SimulatedTestbed testbed, long samples, Path file) throws IOException {
        int antennas = testbed.info().antennas();
        SampleBlock block = new SampleBlock(antennas, BLOCK_SAMPLES, SampleFormat.CF32);
        ByteBuffer bytes = ByteBuffer.allocate(8 * antennas * BLOCK_SAMPLES).order(ByteOrder.nativeOrder());
        try (OutputStream out = Files.newOutputStream(file)) {
            for (long done = 0; done < samples; bytes.clear()) {
                int count = testbed.receive(block, 0, (int) Math.min(BLOCK_SAMPLES, samples - done));
                for (int j = 0; j < count * antennas; j++) {
                    bytes.putFloat(block.re(j % antennas, j / antennas)).putFloat(block.im(j % antennas, j / antennas));
                }
                out.write(bytes.array(), 0, bytes.position());
                done += count;
            }
        }
    }
}
