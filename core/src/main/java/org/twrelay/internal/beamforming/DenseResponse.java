package org.twrelay.internal.beamforming;

import java.util.Arrays;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.solver.RelayMatrix;

/** A full matrix. */
final class DenseResponse implements Response {
    /** Each row is interleaved. */
    final double[][] rows;

    DenseResponse(int antennas) {
        rows = new double[antennas][2 * antennas];
    }

    @Override
    public void row(double[] g, double[] product) {
        Arrays.fill(product, 0);
        for (int m = 0; m < rows.length; m++) {
            ComplexVectors.addScaled(rows[m], g[2 * m], g[2 * m + 1], product);
        }
    }

    @Override
    public void column(double[] h, double[] product) {
        for (int m = 0; m < rows.length; m++) {
            product[2 * m] = ComplexVectors.productRe(rows[m], h);
            product[2 * m + 1] = ComplexVectors.productIm(rows[m], h);
        }
    }

    void load(RelayMatrix matrix) {
        for (int m = 0; m < rows.length; m++) {
            matrix.copyRow(m, rows[m], 0);
        }
    }

    void scale(double re, double im) {
        for (double[] row : rows) {
            ComplexVectors.scale(row, re, im);
        }
    }
}
