package org.twrelay.bridge.internal.uhd;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.SimulatedTestbed;
import org.twrelay.bridge.internal.radio.Interleaving;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.precoding.Precoder;

/** Saves what a testbed's relay would receive, for the virtual USRP to play in a loop. */
public final class UplinkLoop {
    /** A choice: the testbed's reads are at most this long, which trades calls against memory. */
    private static final int BLOCK_SAMPLES = 4096;

    /** A terminal has found the beacon, and reports on it, after this many frames. */
    private static final int SEARCH_FRAMES = 6;

    private UplinkLoop() {}

    /**
     * Writes interleaved {@code cf32} in the host's byte order. The terminals hear only what a relay sends when it
     * relays nothing, so they report no SINR.
     */
    public static void write(SimulatedTestbed testbed, Frame frame, double beaconLevelDb, long frames, Path file)
            throws IOException {
        int antennas = testbed.info().antennas();
        int preambleSamples = Math.max(frame.echoEnd(), frame.quiet().length());
        Precoder relay = Precoder.of(
                Plan.of(
                        testbed.info(),
                        frame,
                        new RelayOptions().beaconLevelDb(beaconLevelDb).backoffDb(0)),
                preambleSamples);
        SampleBlock block = new SampleBlock(antennas, Math.max(BLOCK_SAMPLES, preambleSamples), SampleFormat.CF32);
        ByteBuffer bytes = ByteBuffer.allocateDirect(8 * antennas * block.capacity());
        long period = frame.periodSamples();
        long first = frame.hasBeacon() ? SEARCH_FRAMES * period : 0;
        try (FileChannel out = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            for (long time = 0; time < first + frames * period; ) {
                int count =
                        (int) (time % period == 0 ? preambleSamples : Math.min(BLOCK_SAMPLES, period - time % period));
                for (int read = 0; read < count; ) {
                    read += testbed.receive(block, read, count - read);
                }
                if (frame.hasBeacon() && time % period == 0) {
                    block.setSpan(time, count);
                    SampleBlock answer = relay.beaconAlone(block).block;
                    answer.setSpan(time + frame.turnSamples(), answer.length());
                    testbed.transmit(answer, true);
                }
                Interleaving.join(block, 0, count, new UnsafeBuffer(bytes), 0);
                bytes.clear().limit(time < first ? 0 : 8 * antennas * count);
                while (bytes.hasRemaining()) {
                    out.write(bytes);
                }
                time += count;
            }
        }
    }
}
