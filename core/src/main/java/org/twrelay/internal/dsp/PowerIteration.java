package org.twrelay.internal.dsp;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.mult.MatrixMatrixMult_ZDRM;

/** The dominant eigenvector of a matrix R that is known only through its products. One thread owns it. */
public final class PowerIteration {
    /** A matrix. */
    public interface Operator {
        /** Writes R times a column. */
        void multiply(ZMatrixRMaj column, ZMatrixRMaj product);
    }

    private final Operator operator;
    private final ZMatrixRMaj column;
    private final ZMatrixRMaj product;

    public PowerIteration(int size, Operator operator) {
        this.operator = operator;
        column = new ZMatrixRMaj(size, 1);
        product = new ZMatrixRMaj(size, 1);
    }

    /** For a matrix that is at hand, with whatever it holds when this runs. */
    public static PowerIteration of(ZMatrixRMaj matrix) {
        return new PowerIteration(
                matrix.numRows, (column, product) -> MatrixMatrixMult_ZDRM.mult_small(matrix, column, product));
    }

    /** Replaces a guess by the unit vector after so many products, and returns the last one's Rayleigh quotient. */
    public double run(double[] x, int rounds) {
        for (int round = 0; round < rounds; round++) {
            ComplexVectors.copy(round == 0 ? x : product.data, column.data);
            ComplexVectors.normalise(column.data);
            operator.multiply(column, product);
        }
        ComplexVectors.copy(product.data, x);
        ComplexVectors.normalise(x);
        return ComplexVectors.innerRe(column.data, product.data);
    }

    /** The same for a covariance that is at hand, from the antenna that has the most power in it. */
    public double runFromLargestDiagonal(ZMatrixRMaj matrix, double[] x, int rounds) {
        int largest = 0;
        for (int m = 1; m < matrix.numRows; m++) {
            largest = matrix.getReal(m, m) > matrix.getReal(largest, largest) ? m : largest;
        }
        Arrays.fill(x, 0);
        x[2 * largest] = 1;
        return run(x, rounds);
    }

    /**
     * Takes R·v·(R·v)ᴴ / (vᴴ·R·v) out of R for the last run's v, and returns the trace that this removes. It is
     * Wedderburn's deflation, which lowers the rank even where v has not converged.
     */
    public double deflate(ZMatrixRMaj matrix) {
        double quotient = ComplexVectors.innerRe(column.data, product.data);
        MatrixMatrixMult_ZDRM.multAddTransB(-1 / quotient, 0, product, product, matrix);
        return ComplexVectors.energy(product.data) / quotient;
    }
}
