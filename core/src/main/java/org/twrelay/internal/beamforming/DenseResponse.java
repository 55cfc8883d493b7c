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
        double[] left = matrix.left();
        double[] right = matrix.right();
        for (int m = 0, at = 0; m < rows.length; m++, at += 4) {
            double[] row = rows[m];
            for (int j = 0, k = row.length; j < row.length; j += 2, k += 2) {
                row[j] = left[at] * right[j]
                        - left[at + 1] * right[j + 1]
                        + left[at + 2] * right[k]
                        - left[at + 3] * right[k + 1];
                row[j + 1] = left[at] * right[j + 1]
                        + left[at + 1] * right[j]
                        + left[at + 2] * right[k + 1]
                        + left[at + 3] * right[k];
            }
            row[2 * m] += matrix.identityGain();
        }
    }

    void scale(double re, double im) {
        for (double[] row : rows) {
            ComplexVectors.scale(row, re, im);
        }
    }
}
