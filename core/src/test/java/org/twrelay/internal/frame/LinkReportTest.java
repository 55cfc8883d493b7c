package org.twrelay.internal.frame;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bits come from a NumPy terminal written from docs/frame.md. */
class LinkReportTest {
    private static final int SINR_WORD = 2 * 16;

    private final LinkReport sent = new LinkReport(true, 2);
    private final LinkReport heard = new LinkReport(true, 2);

    LinkReportTest() {
        sent.beaconSnrDb = 20;
        sent.sinrDb = 12.5;
        sent.sinrAgeFrames = 2;
        sent.beaconAgeFrames = 1;
    }

    private static float[] encoded(LinkReport report) {
        float[] symbols = new float[2 * report.symbols()];
        report.encode(symbols, 0);
        return symbols;
    }

    private static String bitsOf(LinkReport report) {
        float[] symbols = encoded(report);
        return IntStream.range(0, symbols.length)
                .mapToObj(j -> symbols[j] > 0 ? "0" : "1")
                .collect(Collectors.joining());
    }

    @Test
    void aReportCarriesItsValueAndCrcTwice() {
        LinkReport report = new LinkReport(true, 1);
        report.beaconSnrDb = 20;
        assertThat(bitsOf(report)).isEqualTo("0110010011001000".repeat(2));
    }

    @Test
    void inTheSecondVersionTheSinrAndTheAgesFollow() {
        assertThat(bitsOf(sent)).isEqualTo("0110010011001000".repeat(2) + "100000100010000110101100".repeat(2));
        heard.decode(encoded(sent));
        assertThat(heard).usingRecursiveComparison().isEqualTo(sent);
    }

    @Test
    void withoutABeaconTheSinrComesFirst() {
        LinkReport report = new LinkReport(false, 2);
        report.decode(Arrays.copyOfRange(encoded(sent), SINR_WORD, 2 * sent.symbols()));
        assertThat(report.sinrDb).isEqualTo(12.5);
        assertThat(report.beaconSnrDb).isNaN();
        assertThat(bitsOf(report)).isEqualTo("100000100010000110101100".repeat(2));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void eitherCopyOutvotesTheOtherWhereThatIsWrongAndWeaker(int wrongCopy) {
        float[] symbols = encoded(sent);
        IntStream.range(0, 16).forEach(j -> symbols[16 * wrongCopy + j] *= -0.9f);
        IntStream.range(0, 24).forEach(j -> symbols[SINR_WORD + 24 * wrongCopy + j] *= -0.9f);
        heard.decode(symbols);
        assertThat(heard).usingRecursiveComparison().isEqualTo(sent);
    }

    @Test
    void anyBitThatIsWrongInBothCopiesLosesItsOwnWordAlone() {
        for (int bit = 0; bit < 24; bit++) {
            float[] symbols = encoded(sent);
            symbols[SINR_WORD + bit] *= -1;
            symbols[SINR_WORD + 24 + bit] *= -1;
            heard.decode(symbols);
            assertThat(heard.sinrDb).isNaN();
            assertThat(heard.sinrAgeFrames).isZero();
            assertThat(heard.beaconSnrDb).isEqualTo(20);
        }
    }

    @ParameterizedTest
    @CsvSource({"-100, -5, -20", "7.13, 7.25, 7.25", "7.12, 7, 7", "100, 58.75, 43.75"})
    void aFigureIsRoundedToAQuarterOfADecibelWithinItsRange(double given, double beaconDb, double sinrDb) {
        sent.beaconSnrDb = given;
        sent.sinrDb = given;
        sent.sinrAgeFrames = LinkReport.MOST_AGE_FRAMES;
        heard.decode(encoded(sent));
        assertThat(heard.beaconSnrDb).isEqualTo(beaconDb);
        assertThat(heard.sinrDb).isEqualTo(sinrDb);
        assertThat(heard.sinrAgeFrames).isEqualTo(15);
    }

    @Test
    void anAgeOfZeroMeansThatThereIsNoSinr() {
        sent.sinrAgeFrames = 0;
        heard.decode(encoded(sent));
        assertThat(heard.sinrDb).isNaN();
        assertThat(heard.beaconAgeFrames).isEqualTo(1);
    }

    @Test
    void silenceSaysNoMoreThanAReportThatWasCleared() {
        heard.decode(new float[2 * heard.symbols()]);
        sent.clear();
        for (LinkReport report : List.of(heard, sent)) {
            assertThat(report.beaconSnrDb).isNaN();
            assertThat(report.sinrDb).isNaN();
            assertThat(report.sinrAgeFrames + report.beaconAgeFrames).isZero();
        }
    }
}
