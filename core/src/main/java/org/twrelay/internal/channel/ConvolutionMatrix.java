package org.twrelay.internal.channel;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.GramSchmidt;
import org.twrelay.internal.dsp.LeastSquares;
import org.twrelay.internal.kernel.Samples;

/** The matrix X whose columns are a pilot at each lag of an impulse response, and the tables that a fit needs of it. */
final class ConvolutionMatrix {
    /** -40 dB of the pilot's energy. It bounds the noise at the frequencies that the pilot hardly has. */
    private static final double LOADING = 1e-4;

    /** A column with less than this of its length outside the others adds 1e-7 of energy, which no float resolves. */
    private static final double INDEPENDENT = 3e-4;

    /** Orthonormal vectors that span the columns. */
    final double[][] basis;

    private final double[][] columns;
    private final int early;
    private final double energy;

    ConvolutionMatrix(ImpulseResponseFit.Shape shape) {
        early = shape.early();
        columns = new double[early + shape.late() + 1][2 * shape.rows()];
        for (int j = 0; j < columns.length; j++) {
            int first = shape.firstRow() + early - j;
            int end = Math.min(shape.rows(), shape.pilot().length() - first);
            for (int n = Math.max(0, -first); n < end; n++) {
                columns[j][2 * n] = shape.pilot().re(0, first + n);
                columns[j][2 * n + 1] = shape.pilot().im(0, first + n);
            }
        }
        energy = ComplexVectors.energy(columns[columns.length / 2]);
        basis = GramSchmidt.orthonormal(columns, INDEPENDENT * INDEPENDENT * energy);
    }

    /** For each frequency, the row whose inner product with a sounding's parts in the basis is the channel there. */
    double[][] responseRows(double[] frequencies) {
        ZMatrixRMaj inBasis = new ZMatrixRMaj(Samples.padded(basis.length), columns.length);
        for (int k = 0; k < basis.length; k++) {
            for (int j = 0; j < columns.length; j++) {
                inBasis.set(
                        k,
                        j,
                        ComplexVectors.innerRe(basis[k], columns[j]),
                        ComplexVectors.innerIm(basis[k], columns[j]));
            }
        }
        ZMatrixRMaj rows = new ZMatrixRMaj(frequencies.length, inBasis.numRows);
        CommonOps_ZDRM.mult(
                ComplexMatrices.fourier(frequencies, -early, columns.length),
                LeastSquares.ridge(inBasis, LOADING * energy),
                rows);
        return ComplexMatrices.conjugatedRows(rows, rows.numCols);
    }
}
