package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.bridge.Modulation;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;

/**
 * A terminal behind a relay that only adds the two signals and some noise, so that the true SINR is the test's choice.
 */
class ModemTest {
    private static final Frame FRAME = Frame.pilot(8192, 256, 8, false, 2);

    private final SplittableRandom random = new SplittableRandom(1);
    private final Payload noise = new Payload() {
        @Override
        public void fill(byte[] bits) {
            IntStream.range(0, bits.length).forEach(j -> bits[j] = (byte) random.nextInt(2));
        }

        @Override
        public void accept(byte[] bits) {}
    };

    /** The echo's gain swings by a third within each slot, and its phase by two radians. */
    @ParameterizedTest
    @CsvSource({"QPSK, 0, 0", "QPSK, 4, 0", "QPSK, 10, 30", "QPSK, 20, 10", "QAM16, 8, 0", "QAM16, 17, 20"})
    void itReportsTheTrueSinrWhileItCarriesData(Modulation modulation, double sinrDb, double echoDb) {
        Modem terminal = new Modem(FRAME, 0, modulation, sinrDb, 0, noise);
        Modem partner = new Modem(FRAME, 1, modulation, sinrDb, 0, noise);
        float[] own = new float[2 * FRAME.slotSamples()];
        float[] other = own.clone();
        float[] heard = new float[2 * FRAME.periodSamples()];
        double deviation = Modem.AMPLITUDE * Decibels.toAmplitude(-sinrDb);
        terminal.receive(0, heard, 0);
        partner.receive(0, heard, 0);
        LinkReport report = new LinkReport(false, 2);
        DoubleSummaryStatistics reported = new DoubleSummaryStatistics();
        for (int frame = 0; frame < 21; frame++) {
            terminal.takeSlot(own);
            partner.takeSlot(other);
            float[] symbols = new float[2 * report.symbols()];
            for (int j = 0; j < symbols.length; j++) {
                symbols[j] =
                        Waveform.matched(own, terminal.firstSentSample() + 2 * (Waveform.PILOT_SYMBOLS + j / 2), j % 2);
            }
            report.decode(symbols);
            assertThat(report.sinrAgeFrames).isEqualTo(Math.min(frame, 1));
            if (frame > 0) {
                reported.accept(report.sinrDb);
            }
            Signals.rotate(own, FRAME.slotSamples(), frame, 2.0 / FRAME.slotSamples());
            IntStream.range(0, heard.length).forEach(j -> heard[j] = (float) (deviation * random.nextGaussian()));
            for (int j = 0; j < own.length; j++) {
                double echo = Decibels.toAmplitude(echoDb) * (0.85 + 0.3 * j / own.length);
                heard[2 * FRAME.turnSamples() + j] += (float) (echo * own[j] + other[j]);
            }
            terminal.receive((long) frame * FRAME.periodSamples(), heard, FRAME.periodSamples());
        }
        assertThat(reported.getAverage()).isCloseTo(sinrDb, within(0.5));
    }
}
