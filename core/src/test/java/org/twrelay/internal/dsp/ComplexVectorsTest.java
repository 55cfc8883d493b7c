package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

/** Against sums that were worked by hand. */
class ComplexVectorsTest {
    private final double[] x = {1, 2, 3, -4};
    private final double[] y = {5, 6, -7, 8};

    @Test
    void energiesAndDistancesAreSumsOfSquares() {
        assertThat(ComplexVectors.energy(x)).isEqualTo(30);
        assertThat(ComplexVectors.power(x, 0)).isEqualTo(5);
        assertThat(ComplexVectors.power(x, 1)).isEqualTo(25);
        assertThat(ComplexVectors.distanceSquared(x, y)).isEqualTo(16 + 16 + 100 + 144);
    }

    @Test
    void theInnerProductConjugatesItsFirstFactor() {
        assertThat(ComplexVectors.innerRe(x, y)).isEqualTo(17 - 53);
        assertThat(ComplexVectors.innerIm(x, y)).isEqualTo(-4 - 4);
        assertThat(ComplexVectors.correlation(x, y)).isCloseTo((36 * 36 + 8 * 8) / (30.0 * 174), within(1e-15));
    }

    @Test
    void thePlainProductConjugatesNothing() {
        assertThat(ComplexVectors.productRe(x, y)).isEqualTo(-7 + 11);
        assertThat(ComplexVectors.productIm(x, y)).isEqualTo(16 + 52);
        assertThat(ComplexVectors.productPower(x, y)).isEqualTo(4 * 4 + 68 * 68);
    }

    @Test
    void aProductOfEntriesMayReplaceEitherFactor() {
        double[] first = x.clone();
        ComplexVectors.multiply(first, y, first);
        ComplexVectors.multiply(x, y, y);
        assertThat(first).containsExactly(-7, 16, 11, 52).isEqualTo(y);
    }

    @Test
    void aComplexFactorMultipliesEachEntry() {
        ComplexVectors.addScaled(x, 2, 3, y);
        assertThat(y).containsExactly(5 - 4, 6 + 7, -7 + 18, 8 + 1);
        ComplexVectors.scale(x, 2, 3);
        assertThat(x).containsExactly(-4, 7, 18, 1);
    }

    @Test
    void aQuarterTurnMultipliesByJ() {
        ComplexVectors.rotate(x, Math.PI / 2);
        assertThat(x).containsExactly(new double[] {-2, 1, 4, 3}, within(1e-15));
    }

    @Test
    void normalisingKeepsTheDirection() {
        double[] v = {3, 0, 0, -4};
        ComplexVectors.normalise(v);
        assertThat(v).containsExactly(new double[] {0.6, 0, 0, -0.8}, within(1e-15));
    }

    @Test
    void removingADirectionLeavesThePartAcrossIt() {
        double[] same = x.clone();
        ComplexVectors.removeAlong(new double[] {0, 0, 2, 5}, x);
        ComplexVectors.removeAlong(new double[][] {{0, 0, 0.6, 0.8}}, same);
        assertThat(x).containsExactly(new double[] {1, 2, 0, 0}, within(1e-15));
        assertThat(same).containsExactly(x, within(1e-15));
    }

    @Test
    void aCopyFillsItsDestination() {
        double[] start = new double[2];
        ComplexVectors.copy(x, start);
        assertThat(start).containsExactly(1, 2);
    }
}
