package org.twrelay.internal.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Other people's terminals depend on these values. They come from a NumPy terminal written from docs/frame.md. */
class WaveformTest {
    @Test
    void theFirstSequenceStartsAsDocumented() {
        assertThat(Waveform.bits(Waveform.Code.PILOT1, 16))
                .containsExactly(0, 1, 0, 0, 1, 1, 1, 1, 1, 1, 0, 1, 0, 0, 0, 0);
    }

    @Test
    void oneSymbolGivesTheDocumentedPulse() {
        float[] pulse = Waveform.burst(new float[] {1, 0});

        assertThat(pulse[2 * 12]).isCloseTo(1.0956705f, within(1e-6f));
        assertThat(pulse[2 * 11]).isCloseTo(0.6077940f, within(1e-6f));
        assertThat(pulse[0]).isCloseTo(-0.0058574f, within(1e-6f));
    }

    @Test
    void aReportCarriesItsValueAndCrcTwice() {
        LinkReport report = new LinkReport(true, 1);
        report.beaconSnrDb = 20;
        float[] symbols = new float[2 * report.symbols()];
        report.encode(symbols, 0);

        assertThat(bitsOf(symbols)).isEqualTo("0110010011001000".repeat(2));
    }

    @Test
    void inTheSecondVersionTheSinrAndTheAgesFollow() {
        LinkReport report = new LinkReport(true, 2);
        report.beaconSnrDb = 20;
        report.sinrDb = 12.5;
        report.sinrAgeFrames = 2;
        report.beaconAgeFrames = 1;
        float[] symbols = new float[2 * report.symbols()];
        report.encode(symbols, 0);
        assertThat(bitsOf(symbols)).isEqualTo("0110010011001000".repeat(2) + "100000100010000110101100".repeat(2));

        LinkReport heard = new LinkReport(true, 2);
        heard.decode(symbols);
        assertThat(heard).usingRecursiveComparison().isEqualTo(report);
        symbols[35] *= -1;
        symbols[35 + 24] *= -1;
        heard.decode(symbols);
        assertThat(heard.sinrDb).isNaN();
        assertThat(heard.beaconSnrDb).isEqualTo(20);
    }

    private static String bitsOf(float[] symbols) {
        return IntStream.range(0, symbols.length)
                .mapToObj(j -> symbols[j] > 0 ? "0" : "1")
                .collect(Collectors.joining());
    }
}
