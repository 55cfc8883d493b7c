package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.bridge.Modulation;
import org.twrelay.internal.frame.Waveform;

/** Against the layout and the mapping of docs/frame.md. */
class PayloadFormatTest {
    private static final Frame FRAME = Frame.pilot(2048, 64, 8, true, 2);

    private final SplittableRandom random = new SplittableRandom(1);

    @ParameterizedTest
    @CsvSource({"0, PAYLOAD1, QPSK, 2", "1, PAYLOAD2, QAM16, 4"})
    void dataIsScrambledAndMappedBetweenPilots(int terminal, Waveform.Code code, Modulation modulation, int b) {
        PayloadFormat format = new PayloadFormat(FRAME, terminal, modulation);
        assertThat(PayloadFormat.start(FRAME)).isEqualTo(320 + 2 * 248 + 8);
        assertThat(List.of(format.symbolCount, format.dataBits)).containsExactly(596, (596 - 38) * b);
        byte[] data = new byte[format.dataBits];
        IntStream.range(0, data.length).forEach(j -> data[j] = (byte) random.nextInt(2));
        float[] symbols = new float[2 * 596];
        format.map(data, symbols);

        byte[] bits = Waveform.bits(code, 596 * b);
        for (int j = 0, next = 0; j < bits.length; j++) {
            bits[j] ^= j / b % 16 == 0 ? 0 : data[next++];
        }
        for (int j = 0; j < symbols.length; j++) {
            int at = j / 2 * b + j % 2;
            double level = b == 2 || j / 2 % 16 == 0 ? Math.sqrt(0.5) : (1 + 2 * bits[at + 2]) / Math.sqrt(10);
            assertThat((double) symbols[j]).isCloseTo(bits[at] == 0 ? level : -level, within(1e-6));
        }
        byte[] decided = new byte[data.length];
        format.decide(symbols, decided);
        assertThat(decided).isEqualTo(data);
    }

    /** Q(2) is 0.02275, and 16-QAM has three quarters of that at five times the SNR. */
    @ParameterizedTest
    @CsvSource({"QPSK, 4, 0.02275", "QAM16, 20, 0.01706"})
    void decisionsInNoiseHaveTheErrorRateOfTheory(Modulation modulation, double snr, double errorRate) {
        PayloadFormat format = new PayloadFormat(FRAME.withSlot(1 << 16, 64), 0, modulation);
        byte[] data = new byte[format.dataBits];
        format.decide(mix(noise(format.symbolCount, 1 / snr, random), format.testSymbols, 0, 1, 0, 0), data);
        assertThat(IntStream.range(0, data.length).map(j -> data[j]).average().orElseThrow())
                .isCloseTo(errorRate, withinPercentage(8));
    }
}
