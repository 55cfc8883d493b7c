package org.twrelay.internal.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
    void theMatchedFilterGivesEachSymbolBack() {
        float[] symbols = Waveform.pilotSymbols(1);
        float[] filtered = new float[2 * 126];
        Waveform.matchedFilter(Waveform.burst(symbols), 2, 126, filtered);
        for (int j = 2; j < symbols.length; j++) {
            assertThat(filtered[4 * (j / 2 - 1) + j % 2]).isCloseTo(symbols[j], within(0.01f));
        }
    }

    @Test
    void aReferenceHasNoMean() {
        assertThat(Waveform.lessMean(new float[] {1, 2, 3, 8})).containsExactly(-1, -3, 1, 3);
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 0, 0, 0", "2, 0, 0, 1, 1", "3, 0, 0, 1, 2", "8, 0, 2, 4, 6"})
    void eachQuarterOfTheBeaconLeavesFromOneAntenna(int antennas, int first, int second, int third, int fourth) {
        int[] senders = {first, second, third, fourth};
        float[] symbols = Waveform.symbols(Waveform.Code.BEACON, 128);
        float[][] rows = Waveform.beacon(antennas);
        for (int j = 0; j < symbols.length; j++) {
            for (int m = 0; m < antennas; m++) {
                assertThat(Waveform.matched(rows[m], 20 + 2 * (j / 2), j % 2))
                        .isCloseTo(m == senders[j / 64] ? symbols[j] : 0, within(0.01f));
            }
        }
    }
}
