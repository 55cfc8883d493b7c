package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.internal.dsp.ComplexVectors;

/** Channels of sixteen rays, sounded 35 dB over the noise and with a carrier's phase that is new in each frame. */
class ChannelPredictorTest {
    private final SplittableRandom random = new SplittableRandom(1);
    private final double[] angles = random.doubles(2 * 4 * 16, 0, 2 * Math.PI).toArray();
    private final ChannelPredictor predictor = new ChannelPredictor(4);

    private double[] rays(double turns) {
        double[] channel = new double[8];
        for (int r = 0; r < 4 * 16; r++) {
            double phase = angles[2 * r] + 2 * Math.PI * turns * Math.cos(angles[2 * r + 1]);
            channel[2 * (r / 16)] += Math.cos(phase) / 4;
            channel[2 * (r / 16) + 1] += Math.sin(phase) / 4;
        }
        return channel;
    }

    /** The mean share of the channel that is missed 0.75 frames on, by the prediction and by the sounding. */
    private double[] errors(double turnsAFrame, int skipEvery) {
        double[] errors = new double[2];
        double[] predicted = new double[8];
        for (int frame = 1; frame <= 300; frame++) {
            double[] sounded = rays(turnsAFrame * frame);
            double phase = random.nextDouble(2 * Math.PI);
            ComplexVectors.scale(sounded, Math.cos(phase), Math.sin(phase));
            Arrays.setAll(sounded, j -> sounded[j] + 0.0126 * random.nextGaussian());
            if (frame % skipEvery != 0) {
                predictor.update(frame, sounded, true);
                predictor.at(0.75, predicted);
                double[] truth = rays(turnsAFrame * (frame + 0.75));
                errors[0] += frame > 30 ? (1 - ComplexVectors.correlation(predicted, truth)) / 270 : 0;
                errors[1] += frame > 30 ? (1 - ComplexVectors.correlation(sounded, truth)) / 270 : 0;
            }
        }
        return errors;
    }

    @ParameterizedTest
    @ValueSource(ints = {1000, 25})
    void atWalkingPaceItCutsTheErrorFivefoldWithSoundingsMissingToo(int skipEvery) {
        double[] errors = errors(0.116, skipEvery);
        assertThat(errors[0]).isLessThan(errors[1] / 5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 7.3})
    void itDoesNoHarmOnAStillChannelOrOneThatIsNewInEachFrame(double turnsAFrame) {
        double[] errors = errors(turnsAFrame, 1000);
        assertThat(errors[0]).isLessThan(1.001 * errors[1]);
    }
}
