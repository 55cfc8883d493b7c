package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.junit.jupiter.api.Test;

class LeastSquaresTest {
    @Test
    void realEquationsAreSolvedForEachSide() {
        LeastSquares<DMatrixRMaj> fit = LeastSquares.real(2, 2);
        fit.gram.setTo(new DMatrixRMaj(new double[][] {{2, 1}, {1, 3}}));
        fit.projections.setTo(new DMatrixRMaj(new double[][] {{4, -1}, {7, 2}}));
        assertThat(fit.solve()).isTrue();
        assertThat(fit.solution.data).containsExactly(new double[] {1, -1, 2, 1}, within(1e-12));
    }

    @Test
    void complexEquationsAreSolvedAndSingularOnesKeepTheLastSolution() {
        LeastSquares<ZMatrixRMaj> fit = LeastSquares.complex(2);
        fit.gram.setTo(new ZMatrixRMaj(new double[][] {{2, 0, 0, 1}, {0, -1, 3, 0}}));
        fit.projections.setTo(new ZMatrixRMaj(new double[][] {{0, 0}, {0, 5}}));
        assertThat(fit.solve()).isTrue();
        assertThat(fit.solution.data).containsExactly(new double[] {1, 0, 0, 2}, within(1e-12));

        fit.reset();
        assertThat(fit.gram.data).containsOnly(0);
        assertThat(fit.projections.data).containsOnly(0);
        assertThat(fit.solve()).isFalse();
        assertThat(fit.solution.data).containsExactly(new double[] {1, 0, 0, 2}, within(1e-12));
    }

    @Test
    void aRidgeShrinksEachOrthogonalColumnByItsEnergyAndTheLoading() {
        ZMatrixRMaj x = new ZMatrixRMaj(new double[][] {{0, 2, 0, 0}, {0, 0, 3, 0}, {0, 0, 0, -1}});
        assertThat(LeastSquares.ridge(x, 6).data)
                .containsExactly(
                        new double[] {0, -2.0 / 10, 0, 0, 0, 0, 0, 0, 3.0 / 16, 0, 0, 1.0 / 16}, within(1e-12));
    }
}
