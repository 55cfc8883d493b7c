package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** R has the eigenvalues 6 and 2, along the first two of three orthonormal vectors. */
class PowerIterationTest {
    private static final double[][] VECTORS = {{0.6, 0, 0, 0.8, 0, 0}, {0, 0.8, 0.6, 0, 0, 0}};

    private final double[] guess = {3, 1, 2, 5, -4, 1};

    private static PowerIteration iteration() {
        ZMatrixRMaj r = new ZMatrixRMaj(3, 3);
        ComplexMatrices.covariance(VECTORS, new double[] {6, 2}, r);
        return PowerIteration.of(r);
    }

    @Test
    void itFindsTheLargestEigenvalueAndItsUnitVector() {
        double value = iteration().run(guess, 20);
        assertThat(value).isCloseTo(6, within(1e-9));
        assertThat(ComplexVectors.correlation(guess, VECTORS[0])).isCloseTo(1, within(1e-12));
        assertThat(ComplexVectors.energy(guess)).isCloseTo(1, within(1e-12));
    }

    @Test
    void eachProductShrinksTheRestByTheRatioOfTheEigenvalues() {
        double[] even = {0.6, 0.8, 0.6, 0.8, 0, 0};
        iteration().run(even, 2);
        assertThat(ComplexVectors.correlation(even, VECTORS[1])).isCloseTo(1.0 / (1 + 81), within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 20})
    void deflatingLowersTheRankWhetherOrNotItHasConverged(int rounds) {
        ZMatrixRMaj r = new ZMatrixRMaj(3, 3);
        for (int k = 0; k < 2; k++) {
            ZMatrixRMaj v = new ZMatrixRMaj(3, 1, true, VECTORS[k]);
            CommonOps_ZDRM.multAddTransB(k == 0 ? 6 : 2, 0, v, v, r);
        }
        PowerIteration iteration = new PowerIteration(3, (x, product) -> CommonOps_ZDRM.mult(r, x, product));
        iteration.run(guess, rounds);

        double left = 8 - iteration.deflate(r);

        assertThat(ComplexMatrices.trace(r)).isCloseTo(left, within(1e-12));
        assertThat(left).isBetween(2 - 1e-9, rounds == 1 ? 6 : 2 + 1e-9);
        // Only at rank one is the sum of the squares the square of the trace.
        assertThat(ComplexVectors.energy(r.data)).isCloseTo(left * left, within(1e-9));
    }
}
