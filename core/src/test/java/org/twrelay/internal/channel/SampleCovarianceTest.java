package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.twrelay.internal.Air;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.Samples;

/** Of the two samples (1, 2j) and (3j, -1), R is ((5, -2.5j), (2.5j, 2.5)). */
class SampleCovarianceTest {
    private static final double[] BEAM = {1, 1, 0, 3};

    private final SampleCovariance covariance = new SampleCovariance(Kernels.named("java"), 2, 2);
    private final double trace =
            covariance.load(Samples.blockOf(new double[][] {{9, 9, 1, 0, 0, 3, 9, 9}, {9, 9, 0, 2, -1, 0, 9, 9}}), 1);

    @Test
    void theTraceAndABeamsPowerAreThoseOfR() {
        assertThat(trace).isEqualTo(7.5);
        assertThat(covariance.powerAlong(BEAM)).isCloseTo(10 + 22.5 + 15, within(1e-4));
    }

    @Test
    void theProductPointsAsRTimesTheVector() {
        double[] product = new double[4];
        double[] expected = {12.5, 5, -2.5, 10};
        covariance.multiply(BEAM, product);
        assertThat(Air.times(product, 12.5 / Math.abs(product[0]), 0)).containsExactly(expected, within(1e-4));
    }
}
