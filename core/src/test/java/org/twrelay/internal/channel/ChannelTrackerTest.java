package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frontend.NoiseEstimator;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

class ChannelTrackerTest {
    private final RelayOptions options = new RelayOptions().terminalPowers(1, 4).beaconLevelDb(-20);
    private final ChannelErrors errors = new ChannelErrors();
    private final Feedback feedback = new Feedback();

    private static ChannelEstimate sounding(Plan plan, double... channel) {
        ChannelEstimate sounding = new ChannelEstimate(plan);
        ComplexVectors.copy(channel, sounding.channel);
        return sounding;
    }

    @Test
    void theUplinkIsTheSoundingOverTheAmplitudeAndTheDownlinkThatTimesTheRatios() {
        Plan plan = Air.plan(2, Air.PILOT, options);
        ChannelTracker tracker = new ChannelTracker(plan, 1);
        ChannelEstimate sounding = sounding(plan, 2, 4, -6, 0);
        sounding.error = 0.125;
        assertThat(tracker.update(0, sounding, new double[] {0, 1, 2, 0})).isTrue();
        tracker.describe(0, sounding, errors, feedback);
        assertThat(tracker.uplink).containsExactly(1, 2, -3, 0);
        assertThat(tracker.downlink).containsExactly(-2, 1, -6, 0);
        assertThat(List.of(errors.sounding(1), errors.uplink(1), errors.downlink(1)))
                .containsExactly(0.125, 0.0, 0.0);
        assertThat(feedback.sinrDb(1)).isNaN();
    }

    @Test
    void withABeaconItWaitsForAReportInASoundingThatWasNotHit() {
        Plan plan = Air.plan(1, Air.REPORTING, options.terminalNoises(5, 5));
        ChannelTracker tracker = new ChannelTracker(plan, 0);
        ChannelEstimate sounding = sounding(plan, 0.05, 0);
        double[] ratio = {2, 0};
        assertThat(tracker.update(0, sounding, ratio)).isFalse();
        sounding.report.beaconSnrDb = 20;
        sounding.collided = true;
        assertThat(tracker.update(1, sounding, ratio)).isFalse();
        sounding.collided = false;
        assertThat(tracker.update(2, sounding, ratio)).isTrue();
        assertThat(tracker.terminalNoise(new NoiseEstimator(plan.kernel(), 1, Air.PILOT.quiet(), true)))
                .isCloseTo(1e-6, withinPercentage(1e-6));
    }

    @Test
    void aReportThatIsRepeatedIsPassedOnOnce() {
        Plan plan = Air.plan(1, Air.REPORTING, options);
        ChannelTracker tracker = new ChannelTracker(plan, 1);
        ChannelEstimate sounding = sounding(plan, 1, 0);
        sounding.report.sinrDb = 12;
        int[] ages = {2, 3, 0, 5, 1, 1};
        List<Integer> passed = new ArrayList<>();
        for (int k = 0; k < ages.length; k++) {
            sounding.report.sinrAgeFrames = ages[k];
            tracker.describe(10 + k, sounding, errors, feedback);
            if (feedback.sinrDb(1) == 12) {
                passed.add(10 + k - feedback.ageFrames(1));
            }
        }
        assertThat(passed).containsExactly(8, 13, 14);
    }

    /** Two rays, which turn opposite ways by half a radian a frame, and are two samples apart. */
    private static double[] rays(Band band, double frames) {
        double[][] paths = {
            Air.times(new double[] {1, 0, 0, 0}, 1, frames / 2), Air.times(new double[] {0, 0, 1, 0}, 1, -frames / 2)
        };
        return Soundings.response(band, paths, 0, 2);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 9})
    void eachChannelIsPredictedForTheMiddleOfItsPayload(int taps) {
        Plan plan = Air.plan(2, Air.PILOT, options.predict(true).taps(taps));
        ChannelTracker tracker = new ChannelTracker(plan, 0);
        SplittableRandom random = new SplittableRandom(1);
        double[] ratios = Soundings.response(plan.band(), new double[][] {{0, 2, 0, 2}}, 0);
        for (int frame = 0; frame <= 40; frame++) {
            double[] noisy = DoubleStream.of(rays(plan.band(), frame))
                    .map(x -> x + 0.003 * random.nextGaussian())
                    .toArray();
            tracker.update(frame, sounding(plan, noisy), ratios);
        }
        tracker.describe(40, sounding(plan, ratios), errors, feedback);
        // From the middle of the first sounding, at sample 212, to that of the payload, at 744.
        double ahead = (744.0 - 212) / Air.PILOT.periodSamples();
        assertThat(Soundings.error(tracker.uplink, rays(plan.band(), 40 + ahead)))
                .isLessThan(2e-4);
        assertThat(Soundings.error(tracker.downlink, Air.times(rays(plan.band(), 40.5 + ahead), 2, 0)))
                .isLessThan(2e-4);
        assertThat(errors.uplink(0)).isPositive().isLessThan(errors.downlink(0));
        assertThat(errors.downlink(0)).isLessThan(2e-4);
    }

    @Test
    void noiseAtTheEdgesOfTheBandDoesNotStopThePrediction() {
        Plan plan = Air.plan(2, Air.PILOT, options.predict(true).taps(9));
        ChannelTracker tracker = new ChannelTracker(plan, 0);
        SplittableRandom random = new SplittableRandom(1);
        double[] ratios = Soundings.response(plan.band(), new double[][] {{1, 0, 1, 0}}, 0);
        for (int frame = 0; frame <= 40; frame++) {
            double[] channel = rays(plan.band(), frame);
            for (int j = 0; j < 4; j++) {
                channel[j] += 2 * random.nextGaussian();
                channel[channel.length - 1 - j] += 2 * random.nextGaussian();
            }
            tracker.update(frame, sounding(plan, channel), ratios);
        }
        double[] middle = Arrays.copyOfRange(tracker.downlink, 40, 120);
        // The last sounding would miss this by 0.14.
        assertThat(Soundings.error(middle, Arrays.copyOfRange(rays(plan.band(), 40.745), 40, 120)))
                .isLessThan(0.02);
    }
}
