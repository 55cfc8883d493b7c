package org.twrelay.internal.dsp;

import org.ejml.data.DMatrixRMaj;
import org.ejml.data.Matrix;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * The normal equations G·x = p of a least-squares fit, to be filled and solved again and again without allocating. One
 * thread owns them.
 *
 * @param <M> real or complex matrices
 */
public final class LeastSquares<M extends Matrix> {
    /** The caller fills these two. */
    public final M gram;

    public final M projections;
    public final M solution;

    private final LinearSolverDense<M> solver;

    private LeastSquares(M identity, M projections, LinearSolverDense<M> solver) {
        gram = identity;
        this.projections = projections;
        solution = projections.copy();
        this.solver = solver;
        // Sizes EJML's work space before any stage runs.
        solve();
    }

    /** For this many right-hand sides at once. */
    public static LeastSquares<DMatrixRMaj> real(int unknowns, int sides) {
        return new LeastSquares<>(
                CommonOps_DDRM.identity(unknowns),
                new DMatrixRMaj(unknowns, sides),
                LinearSolverFactory_DDRM.lu(unknowns));
    }

    /** By Cholesky's method, for which G has to be Hermitian and positive definite. It overwrites G. */
    public static LeastSquares<ZMatrixRMaj> complex(int unknowns) {
        return new LeastSquares<>(
                CommonOps_ZDRM.identity(unknowns),
                new ZMatrixRMaj(unknowns, 1),
                LinearSolverFactory_ZDRM.chol(unknowns));
    }

    /** Allocates (XᴴX + λ·I)⁻¹·Xᴴ, which turns observations into the coefficients of a ridge regression on X. */
    public static ZMatrixRMaj ridge(ZMatrixRMaj x, double loading) {
        ZMatrixRMaj gram = new ZMatrixRMaj(x.numCols, x.numCols);
        CommonOps_ZDRM.multTransA(x, x, gram);
        for (int j = 0; j < x.numCols; j++) {
            gram.setReal(j, j, gram.getReal(j, j) + loading);
        }
        ZMatrixRMaj estimator = new ZMatrixRMaj(x.numCols, x.numRows);
        CommonOps_ZDRM.solve(gram, CommonOps_ZDRM.transposeConjugate(x, null), estimator);
        return estimator;
    }

    /** Zeroes G and p. */
    public void reset() {
        gram.zero();
        projections.zero();
    }

    /** Returns false, and keeps the earlier solution, where G cannot be factored. */
    public boolean solve() {
        boolean factored = solver.setA(gram);
        if (factored) {
            solver.solve(projections, solution);
        }
        return factored;
    }
}
