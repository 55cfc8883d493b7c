package org.twrelay.internal.linkadapt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.LinkStatus;
import org.twrelay.internal.dsp.Decibels;

class SinrTallyTest {
    private final SinrTally tally = new SinrTally();

    @Test
    void aFigureThatIsNotANumberEntersNoSum() {
        SinrTally sums = new SinrTally();
        sums.add(5, 10);
        sums.addLikely(3, 5, 1, Double.NaN);
        sums.add(Double.NaN, 10);
        assertThat(sums.frames()).isOne();
        assertThat(sums.shortfallDb()).isCloseTo(3.01, within(0.01));
    }

    @Test
    void thereIsNoFigureBeforeTheFirstFrame() {
        assertThat(tally.figures()).isEqualTo(new LinkStatus.Sinr(0, Double.NaN, Double.NaN, Double.NaN, Double.NaN));
    }

    @ParameterizedTest
    @CsvSource({"15, false", "10, false", "9, false", "8.99, true", "-Infinity, true"})
    void anOutageIsMoreThanADecibelUnderTheTarget(double sinrDb, boolean outage) {
        assertThat(SinrTally.isOutage(Decibels.toPower(sinrDb), 10)).isEqualTo(outage);
        tally.add(Decibels.toPower(sinrDb), 10);
        assertThat(tally.outage()).isEqualTo(outage ? 1 : 0);
    }

    @Test
    void theShortfallIsTheMeanOverTheFramesInOutage() {
        DoubleStream.of(12, 7, 9.5, 3, 11).forEach(sinrDb -> tally.add(Decibels.toPower(sinrDb), 10));
        assertThat(tally.frames()).isEqualTo(5);
        assertThat(tally.figures().outage()).isEqualTo(0.4);
        assertThat(tally.figures().shortfallDb()).isCloseTo(5, within(1e-9));
        assertThat(tally.figures().latestDb()).isCloseTo(11, within(1e-9));
    }

    @Test
    void theMeanIsSignalOverErrorWithEveryFrameAtOnePower() {
        tally.add(9, 10);
        tally.add(1.5, 10);
        assertThat(tally.meanDb()).isCloseTo(Decibels.of((0.9 + 0.6) / (0.1 + 0.4)), within(1e-9));
    }

    @Test
    void aFrameWithNoSignalLeavesEveryFigureFinite() {
        tally.add(0, 10);
        tally.add(10, 10);
        assertThat(tally.meanDb()).isFinite();
        assertThat(tally.shortfallDb()).isBetween(20.0, 60.0);
    }

    @Test
    void likelyFramesCountByTheirNumberAndTheirChance() {
        tally.addLikely(30, 9, 0.1, 2);
        tally.addLikely(10, 1.5, 0.5, 6);
        assertThat(tally.outage()).isCloseTo(8 / 40.0, within(1e-9));
        assertThat(tally.shortfallDb()).isCloseTo((3 * 2 + 5 * 6) / 8.0, within(1e-9));
        assertThat(tally.meanDb()).isCloseTo(Decibels.of((27 + 6) / (3 + 4.0)), within(1e-9));
    }
}
