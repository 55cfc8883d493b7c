package org.twrelay.bridge.internal.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.Coding;
import org.twrelay.bridge.Modulation;
import org.twrelay.bridge.internal.terminal.link.Link;
import org.twrelay.bridge.internal.terminal.phy.Modem;

/** How a terminal whose files are through leaves an air that moves only while all its radios do. */
class TerminalRunTest {
    private static final Frame FRAME = Frame.pilot(8192, 256, 8, true, 2);

    @TempDir
    Path folder;

    /** Gives silence for some frames, and then stands still. */
    private static final class SilentAir implements Radio {
        private final long endTime;
        private long readTime;
        private long nextTime;
        private int idleReads;

        SilentAir(int frames) {
            endTime = (long) frames * FRAME.periodSamples();
        }

        @Override
        public RadioInfo info() {
            return new RadioInfo(1, 1e6, SampleFormat.CF32, RadioInfo.Timing.SIMULATED);
        }

        @Override
        public int receive(SampleBlock block, int offset, int maxSamples) {
            readTime = nextTime;
            nextTime = Math.min(endTime, nextTime + maxSamples);
            idleReads += nextTime == readTime ? 1 : 0;
            assertThat(idleReads).as("reads of an air that stands still").isLessThan(1000);
            return (int) (nextTime - readTime);
        }

        @Override
        public long receivedTime() {
            return readTime;
        }

        @Override
        public void transmit(SampleBlock block, boolean endOfBurst) {}

        @Override
        public void close() {}
    }

    /** Receives an empty file for some frames, by hand, and then runs on the air. */
    private Terminal.Result runAfter(int frames, SilentAir air) throws IOException {
        try (Link own = Link.ofFiles(FRAME, Modulation.QPSK, Coding.NONE, null, folder.resolve("got"));
                Link partner = Link.ofFiles(
                        FRAME, Modulation.QPSK, Coding.NONE, Files.createFile(folder.resolve("sent")), null)) {
            byte[] bits = new byte[Modem.dataBits(FRAME, Modulation.QPSK)];
            for (int frame = 0; frame < frames; frame++) {
                partner.payload.fill(bits);
                own.payload.accept(bits);
                own.payload.fill(bits);
                partner.payload.accept(bits);
            }
            Modem modem = new Modem(FRAME, 0, Modulation.QPSK, Coding.NONE, 10, 0, own.payload);
            return new TerminalRun(air, FRAME, modem, own, () -> false).run(Double.POSITIVE_INFINITY, status -> {});
        }
    }

    @Test
    void itStaysOnlyForThePartnersTenFramesOfFarewell() throws IOException {
        SilentAir air = new SilentAir(1000);
        assertThat(runAfter(12, air).succeeded()).isTrue();
        assertThat(air.nextTime / FRAME.periodSamples()).isBetween(11L, 20L);
    }

    @Test
    void itEndsIfTheAirStopsBeforeThePartnersFarewell() throws IOException {
        assertThat(runAfter(1, new SilentAir(0)).succeeded()).isTrue();
        assertThat(folder.resolve("got")).exists();
    }
}
