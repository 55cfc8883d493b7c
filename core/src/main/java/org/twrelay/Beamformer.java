package org.twrelay;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;

/**
 * Chooses the relay's matrix A. With the relay's noise z, it sends A·(h₁s₁ + h₂s₂ + z), and terminal i hears gᵢᵀ times
 * that, with no conjugate.
 *
 * <p>The problem has white relay noise and the targets to aim at: the relay whitens, calibrates and corrects around the
 * call, as it does for its own solvers. With a filter, it is called for each frequency. One thread calls it at a time.
 */
@FunctionalInterface
public interface Beamformer {
    /**
     * Writes the M×M matrix for this problem, of any rank, or returns false.
     *
     * @param problem a copy, which holds until the call returns
     * @param a arrives as M×M zeros
     */
    boolean design(Problem problem, ZMatrixRMaj a);

    /** One of twrelay's own solvers, to start from or to fall back on. It allocates only when M changes. */
    static Beamformer of(Method method) {
        return new MethodBeamformer(method);
    }
}
