package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernels;

class NoiseEstimatorTest {
    private static final int SAMPLES = 128;

    private final SplittableRandom random = new SplittableRandom(1);
    private final SampleBlock preamble = new SampleBlock(3, SAMPLES, SampleFormat.CF32);

    /** Noise of this deviation in I and in Q, and a source that antenna m hears turned by m quarters. */
    private SampleBlock draw(double deviation, double source) {
        for (int n = 0; n < SAMPLES; n++) {
            double phase = random.nextDouble(2 * Math.PI);
            for (int m = 0; m < 3; m++) {
                preamble.set(
                        m,
                        n,
                        (float) (deviation * random.nextGaussian() + source * Math.cos(phase + m * Math.PI / 2)),
                        (float) (deviation * random.nextGaussian() + source * Math.sin(phase + m * Math.PI / 2)));
            }
        }
        return preamble;
    }

    private NoiseEstimator after(int frames, boolean whiten, double deviation, double source) {
        NoiseEstimator noise = new NoiseEstimator(Kernels.named("java"), 3, new Frame.Window(0, SAMPLES), whiten);
        IntStream.range(0, frames).forEach(k -> noise.update(draw(deviation, source)));
        return noise;
    }

    @Test
    void aBeamHearsASourceByItsDirection() {
        NoiseEstimator noise = after(40, true, 0.01, 0.1);
        assertThat(noise.covariance().powerAlong(new double[] {1, 0, 0, 1, -1, 0}))
                .isCloseTo(9 * 0.01 + 3 * 2e-4, withinPercentage(2));
        assertThat(noise.covariance().powerAlong(new double[] {1, 0, 0, -1, 0, 0}))
                .isCloseTo(2 * 2e-4, withinPercentage(6));
        assertThat(noise.floorPower()).isCloseTo(2e-4, withinPercentage(6));
    }

    @Test
    void withoutWhiteningEveryBeamHearsTheMean() {
        assertThat(after(40, false, 0.01, 0.1).covariance().powerAlong(new double[] {1, 0, 0, -1, 0, 0}))
                .isCloseTo(2 * 0.0102, withinPercentage(2));
    }

    @ParameterizedTest
    @CsvSource({"3, 9", "0.333, 0.111", "1.5, 1.078"})
    void aJumpRestartsTheAverageAndALesserChangeJoinsIt(double amplitude, double expected) {
        NoiseEstimator noise = after(40, true, 0.01, 0);
        noise.update(draw(0.01 * amplitude, 0));
        assertThat(noise.covariance().totalPower() / 3).isCloseTo(expected * 2e-4, withinPercentage(12));
    }

    @Test
    void silenceHasAFloorThatCanBeFactored() {
        assertThat(after(2, true, 0, 0).covariance().powerAlong(new double[] {1, 0, 0, 0, 0, 0}))
                .isCloseTo(1e-15, withinPercentage(1));
    }
}
