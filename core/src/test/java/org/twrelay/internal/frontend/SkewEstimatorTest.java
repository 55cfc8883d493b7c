package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.plan.Plan;

class SkewEstimatorTest {
    private static final double[] SKEWS = {-2.3, -0.4, 2.7};
    private static final double[] NONE = new double[3];

    private Plan plan = Air.plan(3, Air.PILOT, new RelayOptions());
    private SkewEstimator estimator = new SkewEstimator(plan.kernel(), 3, plan.frame());

    private void use(Frame frame) {
        plan = Air.plan(3, frame, new RelayOptions());
        estimator = new SkewEstimator(plan.kernel(), 3, frame);
    }

    /** The first terminal is this late, and the second as early. Each antenna hears both at its SNR. */
    private Air air(double[] skews, double late, double... snrsDb) {
        Air air = new Air(plan);
        for (int i = 0; i < 2; i++) {
            float[] burst = (plan.frame().hasPilots() ? plan.frame() : Air.KNOWN).pilotSamples(i);
            for (int m = 0; m < 3; m++) {
                double start = plan.frame().pilotStart(i) + (i == 0 ? late : -late) + skews[m];
                air.add(burst, start, at(m, snrsDb[m], i + m));
            }
        }
        return air;
    }

    private static double[] at(int antenna, double snrDb, double phase) {
        double[] ones = {1, 0, 1, 0, 1, 0};
        return Air.only(antenna, Air.times(ones, Math.sqrt(Air.NOISE * Decibels.toPower(snrDb)), phase));
    }

    private void hear(Air air, int frames) {
        IntStream.range(0, frames).forEach(k -> estimator.update(air.heard(k)));
    }

    static Stream<Frame> frames() {
        return Stream.of(Air.PILOT, Air.KNOWN, Air.BLIND);
    }

    @ParameterizedTest
    @MethodSource("frames")
    void oneFrameGivesEachAntennasSkewWhateverTheTerminalsTiming(Frame frame) {
        use(frame);
        hear(air(SKEWS, 7.5, 25, 30, 20), 1);
        assertThat(estimator.skews).containsExactly(SKEWS, within(0.03));
    }

    @ParameterizedTest
    @MethodSource("frames")
    void soundingsJustOverTheNoiseAreAveraged(Frame frame) {
        use(frame);
        hear(air(SKEWS, 0, 3, 4, 3), 16);
        assertThat(estimator.skews).containsExactly(SKEWS, within(0.04));
    }

    @Test
    void nothingIsLearntUnlessTwoAntennasHearMoreThanTheirNoise() {
        hear(air(SKEWS, 0, 30, -3, -100), 3);
        assertThat(estimator.skews).containsExactly(NONE);
        hear(air(SKEWS, 0, 30, 30, -100), 1);
        assertThat(estimator.skews[1] - estimator.skews[0]).isCloseTo(1.9, within(0.03));
    }

    @Test
    void aFadedAntennaKeepsWhatItKnewWhileTheTerminalsMove() {
        hear(air(SKEWS, 0, 25, 25, 25), 1);
        hear(air(SKEWS, 4.5, 25, 12, -100), 8);
        assertThat(estimator.skews).containsExactly(SKEWS, within(0.03));
    }

    @Test
    void anAntennaThatIsHeardLaterIsPlacedAgainstThoseThatAreKnown() {
        hear(air(SKEWS, 0, 25, 25, -100), 2);
        hear(air(SKEWS, 3, 15, 15, 30), 1);
        assertThat(estimator.skews).containsExactly(SKEWS, within(0.03));
    }

    /** A sounding's weight is about its SNR, up to 20 dB. */
    @ParameterizedTest
    @CsvSource({"40, 0.5", "6, 0.04"})
    void aWeakSoundingCountsForLessThanAGoodOne(double snrDb, double share) {
        hear(air(NONE, 0, 40, 40, 40), 1);
        hear(air(new double[] {-1, 0, 1}, 0, snrDb, snrDb, snrDb), 1);
        assertThat(estimator.skews).containsExactly(new double[] {-share, 0, share}, within(0.02));
    }

    @ParameterizedTest
    @MethodSource("frames")
    void anAntennaThatHearsMostlySomethingElseIsLeftOut(Frame frame) {
        use(frame);
        hear(air(SKEWS, 0, 30, 10, -100).source(new Frame.Window(128, 1024), at(1, 18, 0)), 3);
        assertThat(estimator.skews).containsExactly(NONE);
    }

    @Test
    void whatFillsTheQuietWindowTooIsNoSounding() {
        use(Air.BLIND);
        float[] steady = Waveform.burst(Waveform.symbols(Waveform.Code.BEACON, 400));
        hear(new Air(plan).add(steady, -20, at(0, 30, 0)).add(steady, -17, at(1, 30, 0)), 3);
        assertThat(estimator.skews).containsExactly(NONE);
    }

    @Test
    void afterSixteenFramesOnlyOneIn32IsMeasured() {
        SampleBlock first = air(NONE, 0, 30, 30, 30).heard(0);
        SampleBlock later = air(SKEWS, 0, 30, 30, 30).heard(1);
        List<Integer> measured = new ArrayList<>();
        for (int frame = 0; frame < 90; frame++) {
            double before = estimator.skews[0];
            estimator.update(frame < 14 ? first : later);
            if (Math.abs(estimator.skews[0] - before) > 0.05) {
                measured.add(frame);
            }
        }
        assertThat(measured).containsExactly(14, 15, 16, 48, 80);
    }
}
