package org.twrelay.internal.beamforming;

import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.solver.RelayMatrix;

/** A solver's matrix, through its two factors, or entry by entry if it has none. */
record FactoredResponse(RelayMatrix matrix) implements Response {
    @Override
    public void row(double[] g, double[] product) {
        if (matrix.isDense()) {
            ComplexMatrices.multiplyRow(g, matrix.entries(), product);
        } else {
            multiply(matrix.left(), 4, 2, g, matrix.right(), 2, g.length, product);
        }
    }

    @Override
    public void column(double[] h, double[] product) {
        if (matrix.isDense()) {
            ComplexMatrices.multiplyColumn(matrix.entries(), h, product);
        } else {
            multiply(matrix.right(), 2, h.length, h, matrix.left(), 4, 2, product);
        }
    }

    /** Each factor comes with its stride from one antenna to the next, and from its first beam to its second. */
    private void multiply(
            double[] inner,
            int innerStride,
            int innerBeam,
            double[] x,
            double[] outer,
            int outerStride,
            int outerBeam,
            double[] product) {
        for (int j = 0; j < x.length; j++) {
            product[j] = matrix.identityGain() * x[j];
        }
        for (int beam = 0; beam < 2; beam++) {
            double re = 0;
            double im = 0;
            for (int j = 0, at = beam * innerBeam; j < x.length; j += 2, at += innerStride) {
                re += inner[at] * x[j] - inner[at + 1] * x[j + 1];
                im += inner[at] * x[j + 1] + inner[at + 1] * x[j];
            }
            for (int j = 0, at = beam * outerBeam; j < x.length; j += 2, at += outerStride) {
                product[j] += outer[at] * re - outer[at + 1] * im;
                product[j + 1] += outer[at] * im + outer[at + 1] * re;
            }
        }
    }
}
