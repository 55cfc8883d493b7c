package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.plan.Plan;

class DcEstimatorTest {
    private static final double[] DC = {0.02, -0.03, -0.5, 0.4, 0, 0.01};

    private final Plan plan = Air.plan(3, Air.PILOT, new RelayOptions());
    private final DcEstimator estimator = new DcEstimator(plan.kernel(), 3, new Frame.Window(20, 148));
    private final Air air = new Air(plan).offset(DC).source(new Frame.Window(148, 300), Air.channel(3, 1, 40));

    @ParameterizedTest
    @ValueSource(ints = {1, 64})
    void theErrorIsThatOfTheMeanOfAllTheQuietSamples(int frames) {
        IntStream.range(0, frames).forEach(k -> estimator.update(air.heard(k)));
        assertThat(estimator.offsets).containsExactly(DC, within(3 * Math.sqrt(Air.NOISE / 2 / (128 * frames))));
    }

    @Test
    void aWindowFarFromTheRestIsLeftOutUnlessTheOffsetHasMoved() {
        Plan two = Air.plan(2, Air.PILOT, new RelayOptions());
        DcEstimator estimator = new DcEstimator(two.kernel(), 2, Air.PILOT.quiet());
        double[] usual = {0.01, 0, 0, -0.02};
        double[] moved = {0.3, 0.3, 0.3, 0.3};
        IntStream.range(0, 8)
                .forEach(k -> estimator.update(new Air(two).offset(usual).heard(k)));
        IntStream.range(8, 10)
                .forEach(k -> estimator.update(new Air(two).offset(moved).heard(k)));
        assertThat(estimator.offsets).containsExactly(usual, within(1e-4));
        estimator.update(new Air(two).offset(moved).heard(10));
        assertThat(estimator.offsets).containsExactly(moved, within(3e-4));
    }

    @Test
    void aSmallStepIsFollowedWithATimeConstantOf64Frames() {
        double[] step = {1e-4, 0, 0, 0, 0, 0};
        Air before = new Air(plan);
        Air after = new Air(plan).offset(step);
        IntStream.range(0, 164).forEach(k -> estimator.update((k < 100 ? before : after).heard(k)));
        assertThat(estimator.offsets).containsExactly(Air.times(step, 1 - Math.exp(-1), 0), within(1.7e-5));
    }

    @Test
    void aDamagedSampleLeavesItsAntennasOffsetAlone() {
        estimator.update(air.heard(0));
        SampleBlock damaged = air.heard(1);
        damaged.set(1, 30, 0, 1000);
        estimator.update(damaged);
        assertThat(estimator.offsets).containsExactly(DC, within(2e-4));
    }
}
