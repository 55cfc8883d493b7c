package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoiseCovarianceTest {
    private static final double[] BEAM = {1, 0, 0, 2};
    private static final int PLENTY = 1000;

    private final ZMatrixRMaj measured = new ZMatrixRMaj(new double[][] {{2, 0, 0, 1}, {0, -1, 4, 0}});
    private final NoiseCovariance noise = new NoiseCovariance(2);

    @Test
    void itsFactorAndItsInverseAreThoseOfWhatWasMeasured() {
        noise.set(measured, PLENTY, true);
        ZMatrixRMaj lower = noise.factor().copy();
        lower.set(0, 1, 0, 0);
        ZMatrixRMaj product = new ZMatrixRMaj(2, 2);
        CommonOps_ZDRM.multTransB(lower, lower, product);
        assertThat(product.data).containsExactly(measured.data, within(1e-5));
        double[] x = BEAM.clone();
        noise.solve(x);
        assertThat(x).containsExactly(new double[] {6.0 / 7, 0, 0, 5.0 / 7}, within(1e-5));
        assertThat(noise.whitenedPower(measured)).isCloseTo(2, within(1e-5));
        assertThat(noise.power(1)).isCloseTo(4, within(1e-5));
        assertThat(noise.totalPower()).isCloseTo(6, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource({"12, true, 14", "11, true, 18", "12, false, 15"})
    void fewSamplesKeepOnlyTheDiagonalAndNoWhiteningOnlyItsMean(int samples, boolean whiten, double power) {
        noise.set(measured, PLENTY, true);
        noise.set(measured, samples, whiten);
        assertThat(noise.powerAlong(BEAM)).isCloseTo(power, within(1e-4));
    }

    @Test
    void whatCannotBeFactoredKeepsItsDiagonal() {
        noise.set(new ZMatrixRMaj(new double[][] {{2, 0, 5, 0}, {5, 0, 4, 0}}), PLENTY, true);
        assertThat(noise.powerAlong(BEAM)).isCloseTo(18, within(1e-4));
    }

    @Test
    void aNullOnALoneSourceIs60DecibelsDeep() {
        noise.set(new ZMatrixRMaj(new double[][] {{3, 0, 3, 0}, {3, 0, 3, 0}}), PLENTY, true);
        assertThat(noise.powerAlong(new double[] {1, 0, -1, 0})).isCloseTo(2 * 3e-6, withinPercentage(1));
    }

    @Test
    void silenceHasAFloorThatCanBeFactored() {
        noise.set(new ZMatrixRMaj(2, 2), PLENTY, true);
        assertThat(noise.powerAlong(new double[] {1, 0, 0, 0})).isCloseTo(1e-15, withinPercentage(1));
    }

    /** The law's edges are (1 ± √(M/n))², and a mean is known as one antenna's power is. */
    @ParameterizedTest
    @CsvSource({"true, 200", "false, 100"})
    void chanceIsTheWindowsUpperEdgeOverTheEstimatesLowerEdge(boolean whiten, int samples) {
        noise.set(measured, samples, whiten);
        assertThat(noise.chanceLevel(32)).isCloseTo(1.25 * 1.25 / (0.9 * 0.9), within(1e-12));
    }
}
