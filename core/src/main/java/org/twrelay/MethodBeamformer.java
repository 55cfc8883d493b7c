package org.twrelay;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;

/** A solver behind the interface of a user's algorithm. */
final class MethodBeamformer implements Beamformer {
    private final Method method;
    private Solver solver;
    private Solution solution = new Solution(1);

    MethodBeamformer(Method method) {
        this.method = method;
        solver = new Solver(method, 1);
    }

    @Override
    public boolean design(Problem problem, ZMatrixRMaj a) {
        int antennas = problem.antennas();
        if (antennas != solution.matrix().antennas()) {
            solver = new Solver(method, antennas);
            solution = new Solution(antennas);
        }
        boolean found = solver.solve(problem, solution).hasMatrix();
        a.reshape(antennas, antennas);
        for (int m = 0; m < antennas; m++) {
            solution.matrix().copyRow(m, a.data, a.getIndex(m, 0));
        }
        return found;
    }
}
