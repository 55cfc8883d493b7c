package org.twrelay.bridge.internal.terminal;

import java.util.Arrays;
import org.ejml.data.Complex_F64;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** The complex weights that bring a sum of columns closest to a target. The caller fills the columns. */
final class LeastSquares {
    /** Taps half a symbol apart see no signal at the band's edge; this keeps their weights there small. */
    private static final double LOADING = 1e-5;

    final float[][] columns;

    private final ZMatrixRMaj gram;
    private final ZMatrixRMaj projections;
    private final ZMatrixRMaj weights;
    private final LinearSolverDense<ZMatrixRMaj> solver;
    private final Complex_F64 sum = new Complex_F64();

    LeastSquares(int unknowns, int mostRows) {
        columns = new float[unknowns][2 * mostRows];
        gram = CommonOps_ZDRM.identity(unknowns);
        projections = new ZMatrixRMaj(unknowns, 1);
        weights = new ZMatrixRMaj(unknowns, 1);
        solver = LinearSolverFactory_ZDRM.lu(unknowns);
        // Sizes EJML's work space before the first frame.
        solver.setA(gram);
        solver.solve(projections, weights);
    }

    /** Column j becomes source[first + k·stride] for each row k, and zero outside the source's first samples. */
    void setColumn(int j, float[] source, int sourceSamples, int first, int stride, int rows) {
        float[] column = columns[j];
        for (int k = 0, n = first; k < rows; k++, n += stride) {
            boolean inside = n >= 0 && n < sourceSamples;
            column[2 * k] = inside ? source[2 * n] : 0;
            column[2 * k + 1] = inside ? source[2 * n + 1] : 0;
        }
    }

    /** Factors the normal equations, which then serve any number of targets. */
    void prepare(int rows) {
        for (int j = 0; j < columns.length; j++) {
            for (int k = 0; k <= j; k++) {
                Signals.correlate(columns[k], 0, 1, columns[j], 0, rows, sum);
                gram.set(j, k, sum.real, sum.imaginary);
                gram.set(k, j, sum.real, -sum.imaginary);
            }
            gram.set(j, j, sum.real * (1 + LOADING) + 1e-30, 0);
        }
        solver.setA(gram);
    }

    void fit(float[] target, int rows) {
        for (int j = 0; j < columns.length; j++) {
            Signals.correlate(target, 0, 1, columns[j], 0, rows, sum);
            projections.set(j, 0, sum.real, sum.imaginary);
        }
        solver.solve(projections, weights);
    }

    /** Takes another fit's weights, times a sign, for the columns from {@code first} on. */
    void adopt(LeastSquares other, int first, int sign) {
        for (int j = 0; j < other.weights.getDataLength(); j++) {
            weights.data[2 * first + j] = sign * other.weights.data[j];
        }
    }

    /** Writes the weighted sum of the columns. */
    void combine(float[] out, int rows) {
        Arrays.fill(out, 0, 2 * rows, 0);
        for (int j = 0; j < columns.length; j++) {
            float re = (float) weights.data[2 * j];
            float im = (float) weights.data[2 * j + 1];
            float[] column = columns[j];
            for (int at = 0; at < 2 * rows; at += 2) {
                out[at] += re * column[at] - im * column[at + 1];
                out[at + 1] += re * column[at + 1] + im * column[at];
            }
        }
    }
}
