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
    void aStepIsFollowedWithATimeConstantOf64Frames() {
        SampleBlock before = new Air(plan).heard(0);
        SampleBlock after = air.heard(1);
        IntStream.range(0, 164).forEach(k -> estimator.update(k < 100 ? before : after));
        assertThat(estimator.offsets).containsExactly(Air.times(DC, 1 - Math.exp(-1), 0), within(0.002));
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
