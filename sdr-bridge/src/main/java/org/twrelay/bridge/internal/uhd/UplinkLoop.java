package org.twrelay.bridge.internal.uhd;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.SimulatedTestbed;
import org.twrelay.bridge.internal.radio.Interleaving;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;

/** Saves what a testbed's relay would receive, for the virtual USRP to play in a loop. */
public final class UplinkLoop {
    /** A choice: the testbed's reads are at most this long, which trades calls against memory. */
    private static final int BLOCK_SAMPLES = 4096;

    /** A terminal has found the beacon, and reports on it, after this many frames. */
    private static final int SEARCH_FRAMES = 6;

    private UplinkLoop() {}

    /**
     * Writes interleaved {@code cf32} in the host's byte order. The terminals hear no payload, so they report no SINR.
     */
    public static void write(SimulatedTestbed testbed, Frame frame, double beaconLevelDb, long frames, Path file)
            throws IOException {
        int antennas = testbed.info().antennas();
        SampleBlock beacon = Samples.blockOf((float) Decibels.toAmplitude(beaconLevelDb), Waveform.beacon(antennas));
        SampleBlock block = new SampleBlock(antennas, BLOCK_SAMPLES, SampleFormat.CF32);
        ByteBuffer bytes = ByteBuffer.allocateDirect(8 * antennas * BLOCK_SAMPLES);
        long period = frame.periodSamples();
        long first = frame.hasBeacon() ? SEARCH_FRAMES * period : 0;
        try (FileChannel out = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            for (long time = 0; time < first + frames * period; ) {
                if (frame.hasBeacon() && time % period == 0) {
                    beacon.setSpan(time + frame.turnSamples(), beacon.length());
                    testbed.transmit(beacon, true);
                }
                int count = testbed.receive(block, 0, BLOCK_SAMPLES);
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
