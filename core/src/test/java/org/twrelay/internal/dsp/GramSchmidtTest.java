package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GramSchmidtTest {
    @Test
    void theBasisIsOrthonormalAndSpansVectorsThatDependOnEachOther() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] vectors = new double[4][];
        Arrays.setAll(vectors, k -> random.doubles(10, -1, 1).toArray());
        vectors[1] = vectors[0].clone();
        ComplexVectors.addScaled(vectors[3], 2, -1, vectors[1]);

        double[][] basis = GramSchmidt.orthonormal(vectors, 1e-12);

        assertThat(basis).hasNumberOfRows(3);
        for (double[] unit : basis) {
            assertThat(ComplexVectors.energy(unit)).isCloseTo(1, within(1e-12));
            assertThat(energyIn(basis, unit)).isCloseTo(1, within(1e-12));
        }
        for (double[] vector : vectors) {
            assertThat(energyIn(basis, vector)).isCloseTo(ComplexVectors.energy(vector), within(1e-12));
        }
    }

    @Test
    void theLongestComesFirstAndAWeakDirectionIsLeftOut() {
        double[][] vectors = {{1, 0, 0.1, 0}, {0, 3, 0, 0}};
        assertThat(GramSchmidt.orthonormal(vectors, 0.011)).isDeepEqualTo(new double[][] {{0, 1, 0, 0}});
        assertThat(GramSchmidt.orthonormal(vectors, 0.009)).hasNumberOfRows(2);
        assertThat(vectors[1]).containsExactly(0, 3, 0, 0);
    }

    private static double energyIn(double[][] basis, double[] x) {
        return Stream.of(basis)
                .mapToDouble(unit -> ComplexVectors.correlation(unit, x) * ComplexVectors.energy(x))
                .sum();
    }
}
