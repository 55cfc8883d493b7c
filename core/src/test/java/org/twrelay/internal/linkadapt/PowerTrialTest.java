package org.twrelay.internal.linkadapt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PowerTrialTest {
    private final SplittableRandom random = new SplittableRandom(1);
    private final PowerTrial trial = new PowerTrial();
    private int reports;

    /** The share of many trials that find a gain, on a link that gains so much from the step and fades meanwhile. */
    private double shareThatGain(double gainDb, double scatterDb, double fadeDbPerFrame, int keptReports) {
        int gaining = 0;
        reports = 0;
        for (int run = 0; run < 400; run++) {
            trial.start(2);
            boolean known = false;
            for (int frame = 0; !known; frame++) {
                double usedDb = trial.nextDb();
                double sinrDb = (usedDb > 2 ? gainDb : 0) - fadeDbPerFrame * frame + scatterDb * random.nextGaussian();
                known = frame % keptReports == 0 && trial.add(usedDb, sinrDb);
                reports++;
            }
            gaining += trial.gainDb() >= PowerTrial.LEAST_GAIN_DB ? 1 : 0;
        }
        return gaining / 400.0;
    }

    @ParameterizedTest
    @CsvSource({"0.3, 0, 1, 0.01", "1, 0, 1, 0.12", "0.3, 0.2, 1, 0.02", "0.3, -0.2, 1, 0.05", "0.3, 0, 2, 0.01"})
    void itTellsAStepThatGainsFromOneThatDoesNot(double scatterDb, double fade, int keptReports, double mostWrong) {
        assertThat(shareThatGain(0, scatterDb, fade, keptReports)).isLessThan(mostWrong);
        assertThat(shareThatGain(2, scatterDb, fade, keptReports)).isNotNaN().isGreaterThan(0.99);
    }

    @Test
    void aClearGainTakesAboutThreePairs() {
        shareThatGain(3.3, 0.3, 0, 1);
        assertThat(reports / 400.0).isBetween(6.0, 8.0);
    }

    @Test
    void reportsOfFramesFromBeforeItArePassedOver() {
        trial.start(2);
        assertThat(IntStream.range(0, 100)).noneMatch(k -> trial.add(k % 2 == 0 ? 2 : 4, 5));
    }
}
