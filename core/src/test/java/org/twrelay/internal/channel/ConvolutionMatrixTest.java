package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.kernel.Samples;

/** A random pilot of 40 samples, at the lags from -2 to 3, in its rows from -1 up to 42. */
class ConvolutionMatrixTest {
    private final double[] pilot =
            new SplittableRandom(1).doubles(80, -100, 100).map(Math::rint).toArray();
    private final ConvolutionMatrix matrix =
            new ConvolutionMatrix(new ImpulseResponseFit.Shape(Samples.blockOf(new double[][] {pilot}), -1, 42, 2, 3));

    private double[] partsOfThePilotAt(int lag, int parts) {
        double[] rows = IntStream.range(-2 - 2 * lag, 84 - 2 * lag)
                .mapToDouble(j -> j >= 0 && j < 80 ? pilot[j] : 0)
                .toArray();
        double[] inBasis = new double[parts];
        for (int k = 0; k < matrix.basis.length; k++) {
            inBasis[2 * k] = ComplexVectors.innerRe(matrix.basis[k], rows);
            inBasis[2 * k + 1] = ComplexVectors.innerIm(matrix.basis[k], rows);
        }
        return inBasis;
    }

    @ParameterizedTest
    @ValueSource(ints = {-2, 0, 3})
    void thePilotAtALagHasThatDelaysResponse(int lag) {
        double[] row = matrix.responseRows(new double[] {0.1})[0];
        double[] parts = partsOfThePilotAt(lag, row.length);
        assertThat(ComplexVectors.innerRe(row, parts)).isCloseTo(Math.cos(0.2 * Math.PI * lag), within(5e-4));
        assertThat(ComplexVectors.innerIm(row, parts)).isCloseTo(-Math.sin(0.2 * Math.PI * lag), within(5e-4));
    }

    @Test
    void aLagBeyondTheShapeLiesMostlyOutsideTheBasis() {
        assertThat(matrix.basis).hasNumberOfRows(6);
        assertThat(ComplexVectors.energy(partsOfThePilotAt(4, 12))).isLessThan(0.3 * ComplexVectors.energy(pilot));
    }

    @Test
    void aConstantIsTheSameAtEveryLagAndSpansOneDirection() {
        double[] constant = DoubleStream.generate(() -> 7).limit(80).toArray();
        SampleBlock block = Samples.blockOf(new double[][] {constant});
        assertThat(new ConvolutionMatrix(new ImpulseResponseFit.Shape(block, 3, 38, 2, 3)).basis)
                .hasNumberOfRows(1);
    }
}
