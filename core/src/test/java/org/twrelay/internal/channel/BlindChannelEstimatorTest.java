package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.frontend.NoiseEstimator;
import org.twrelay.internal.plan.Plan;

class BlindChannelEstimatorTest {
    private static final Frame.Window WINDOW = Air.BLIND.soundingWindow(0);

    private final Plan plan = Air.plan(2, Air.BLIND, new RelayOptions());
    private final NoiseCovariance noise = Soundings.noise(1, 1);
    private final SoundingEstimator estimator = new BlindChannelEstimator(plan, 0);

    /** A tone of unit power that fills a window. */
    private static float[] tone(int cycles) {
        float[] tone = new float[2 * WINDOW.length()];
        for (int n = 0; n < WINDOW.length(); n++) {
            tone[2 * n] = (float) Math.cos(2 * Math.PI * cycles * n / WINDOW.length());
            tone[2 * n + 1] = (float) Math.sin(2 * Math.PI * cycles * n / WINDOW.length());
        }
        return tone;
    }

    private SampleBlock twoDirections(double snr, double otherSnr) {
        return new Air(plan)
                .add(tone(5), WINDOW.start(), new double[] {0, 0, Math.sqrt(snr * Air.NOISE), 0})
                .add(tone(9), WINDOW.start(), new double[] {Math.sqrt(otherSnr * Air.NOISE), 0, 0, 0})
                .heard(0);
    }

    @ParameterizedTest
    @CsvSource({"-8, 256", "-3, 256", "8, 256", "-12, 252", "12, 252"})
    void theWindowFollowsASoundingAsFarAsTheTimingWindow(int late, int samplesInIt) {
        SampleBlock slot = new Air(plan)
                .add(tone(5), WINDOW.start() + late, new double[] {0, 0, 0.6, 0.8})
                .heard(0);
        assertThat(estimator.estimate(slot, noise).energy()).isCloseTo(samplesInIt / 256.0, within(0.001));
    }

    @ParameterizedTest
    @CsvSource({"0, 4", "2, 2", "200, 0"})
    void theLastCleanChannelStandsInForFourFramesAtTheMost(int silentFrames, long standIns) {
        IntStream.range(0, 20).forEach(k -> estimator.estimate(twoDirections(3000, 0), noise));
        SampleBlock silence = new Air(plan).heard(0);
        IntStream.range(0, silentFrames).forEach(k -> estimator.estimate(silence, noise));
        assertThat(IntStream.range(0, 7)
                        .filter(k -> estimator.estimate(twoDirections(3000, 2000), noise).heard)
                        .count())
                .isEqualTo(standIns);
    }

    @ParameterizedTest
    @ValueSource(doubles = {40, 50})
    void aSteadyInterfererHidesNeitherTheTerminalNorThatItsChannelIsFlat(double overNoiseDb) {
        Plan four = Air.plan(4, Air.BLIND, new RelayOptions());
        NoiseEstimator heard = new NoiseEstimator(four.kernel(), 4, Air.BLIND.quiet(), true);
        SoundingEstimator blind = new BlindChannelEstimator(four, 0);
        Air air = new Air(four)
                .source(WINDOW, Air.channel(4, 1, 36))
                .source(new Frame.Window(0, 1024), Air.channel(4, 2, overNoiseDb + 6));
        for (int frame = 0; frame < 40; frame++) {
            SampleBlock slot = air.heard(frame);
            heard.update(slot);
            ChannelEstimate estimate = blind.estimate(slot, heard.covariance());
            assertThat(estimate.heard).isTrue();
            assertThat(estimate.explainedShare()).isNotNaN().isGreaterThan(0.995);
        }
    }

    @Test
    void theWindowStopsAtTheEndOfThePreamble() {
        SampleBlock slot = new Air(plan)
                .add(tone(5), WINDOW.start() + 8, new double[] {0, 0, 0.6, 0.8})
                .heard(0);
        slot.setSpan(0, WINDOW.end() + 2);
        assertThat(estimator.estimate(slot, noise).energy()).isCloseTo(250 / 256.0, within(0.001));
    }

    @Test
    void ofTwoDirectionsTheStrongerIsTheChannelAndExplainsItsShare() {
        ChannelEstimate estimate = estimator.estimate(twoDirections(3000, 1000), noise);
        assertThat(Soundings.error(estimate.channel, new double[] {0, 0, Math.sqrt(3000 * Air.NOISE), 0}))
                .isLessThan(1e-4);
        assertThat(estimate.explainedShare()).isCloseTo(0.75, within(0.005));
    }

    @ParameterizedTest
    @CsvSource({"40, true", "22, false"})
    void aNewSecondDirectionIsAHitFrom15DecibelsUpAndWithNoSteadyChannelTheSoundingIsLost(double snr, boolean hit) {
        IntStream.range(0, 4)
                .forEach(k -> estimator.estimate(
                        new Air(plan).source(WINDOW, Air.channel(2, k, 30)).heard(k), noise));
        ChannelEstimate estimate = estimator.estimate(twoDirections(snr, snr / 3), noise);
        assertThat(estimate.collided).isEqualTo(hit);
        assertThat(estimate.heard).isEqualTo(!hit);
    }
}
