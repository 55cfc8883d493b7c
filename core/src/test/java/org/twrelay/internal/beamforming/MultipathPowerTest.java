package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;

class MultipathPowerTest {
    private final Scene scene = new Scene(3, new RelayOptions().targetsDb(8, 12));

    private double power(int taps, double[] h1, double[] h2) {
        return new MultipathPower(3, new RelayOptions().taps(taps)).of(scene.problem, h1, h2);
    }

    private double[] channel(double secondPath) {
        return scene.twoPaths(MultipathPower.frequencies(), secondPath);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 9})
    void onFlatChannelsItIsTheSolversOptimum(int taps) {
        double[] h1 = channel(0);
        double[] h2 = channel(0);
        Problem flat = new Problem(3);
        flat.copyFrom(scene.problem);
        flat.setChannels(Arrays.copyOf(h1, 6), Arrays.copyOf(h2, 6))
                .setDownlink(Arrays.copyOf(h1, 6), Arrays.copyOf(h2, 6))
                .setTargets(flat.target(0) / Scene.MATCHED_GAIN, flat.target(1) / Scene.MATCHED_GAIN);
        Solution optimum = new Solution(3);
        new Solver(Method.EXACT, 3).solve(flat, optimum);
        assertThat(power(taps, h1, h2)).isCloseTo(optimum.power(), withinPercentage(1));
    }

    @Test
    void throughMultipathOneMatrixNeedsMoreThanAFilter() {
        double[] h1 = channel(0.6);
        double[] h2 = channel(0.6);
        double filter = power(17, h1, h2);
        assertThat(power(1, h1, h2)).isBetween(1.05 * filter, 10 * filter);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 9})
    void aTargetOutOfReachTakesEndlessPower(int taps) {
        scene.problem.setTargets(1e6, 1e6);
        assertThat(power(taps, channel(0.3), channel(0.3))).isEqualTo(Double.POSITIVE_INFINITY);
    }
}
