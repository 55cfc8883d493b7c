package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;

/** Covariances with chosen eigenvalues, along the columns of a Fourier matrix, which every antenna hears alike. */
class NoiseFloorTest {
    private static double floor(int samples, double... eigenvalues) {
        int size = eigenvalues.length;
        ZMatrixRMaj covariance = new ZMatrixRMaj(size, size);
        for (int k = 0; k < size; k++) {
            ZMatrixRMaj v = new ZMatrixRMaj(size, 1);
            for (int m = 0; m < size; m++) {
                v.set(m, 0, Math.cos(2 * Math.PI * k * m / size + m), Math.sin(2 * Math.PI * k * m / size + m));
            }
            CommonOps_ZDRM.multAddTransB(1e-6 * eigenvalues[k] / size, 0, v, v, covariance);
        }
        return new NoiseFloor(size).beneathInterferers(covariance, samples) / 1e-6;
    }

    @Test
    void theFloorIsTheMeanOfWhatLiesUnderTheLastGap() {
        assertThat(floor(2000, 100, 2)).isCloseTo(2, within(1e-6));
        assertThat(floor(2000, 1.2, 1000, 0.9, 0.9)).isCloseTo(1, within(1e-6));
        assertThat(floor(2000, 1.1, 1000, 0.9, 30)).isCloseTo(1, within(1e-6));
        assertThat(floor(2000, 500, 1000, 3, 30)).isCloseTo(3, within(1e-3));
    }

    @Test
    void aSourceCountsOnceEachAntennaHearsItAboutAsLoudAsTheFloor() {
        assertThat(floor(2000, 4.2, 1, 1, 1)).isCloseTo(1, within(1e-6));
        assertThat(floor(2000, 3.8, 1, 1, 1)).isNaN();
    }

    @Test
    void sharedNoiseWhoseEigenvaluesFallSmoothlyHasNoFloorBeneathIt() {
        assertThat(floor(2000, 27, 9, 3, 1)).isNaN();
        assertThat(floor(2000, 1000, 27, 9, 3)).isCloseTo(13, within(1e-6));
    }

    /** With 64 samples on four antennas, twice the edge is 2·(1 + 4/8)² = 4.5 times the mean of the rest. */
    @Test
    void aSecondSourceHasToStandClearOfWhatFewSamplesScatterBy() {
        assertThat(floor(64, 1000, 2 * 4.7, 2, 2)).isCloseTo(2, within(1e-6));
        assertThat(floor(64, 1000, 2 * 4.3, 2, 2)).isCloseTo(2 * 6.3 / 3, within(1e-6));
    }

    /** Each pair's coherence is 1/4, and the bar is 19 for one pair and 32.7 for six. */
    @Test
    void aCorrelationThatChanceCouldGiveIsNoSource() {
        assertThat(floor(74, 3, 1)).isNaN();
        assertThat(floor(78, 3, 1)).isCloseTo(1, within(1e-6));
        assertThat(floor(21, 5, 1, 1, 1)).isNaN();
        assertThat(floor(23, 5, 1, 1, 1)).isCloseTo(1, within(1e-6));
    }

    @Test
    void aSourceThatTheFirstAntennaDoesNotHearIsFound() {
        ZMatrixRMaj covariance =
                new ZMatrixRMaj(new double[][] {{1, 0, 0, 0, 0, 0}, {0, 0, 11, 0, 0, 20}, {0, 0, 0, -20, 41, 0}});
        assertThat(new NoiseFloor(3).beneathInterferers(covariance, 2000)).isCloseTo(1, within(1e-6));
    }

    @Test
    void oneAntennaCannotTell() {
        assertThat(floor(2000, 100)).isNaN();
    }
}
