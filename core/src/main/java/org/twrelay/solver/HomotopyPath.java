package org.twrelay.solver;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * The path of Thron and Aziz's section V, in their notation. As w goes from 0 to 1, the point (α, λ₁, λ₂) keeps to
 *
 * <pre>
 * M α = λ₁ Q₁(w) α + λ₂ Q₂(w) α      αᵀ Qᵢ(w) α = 1      Qᵢ(w) = cᵢ T_ki - w dᵢ τ̃ᵢᵢ
 * </pre>
 *
 * <p>Their channels are τᵢ = (1, ±r), with one r for the uplink and one for the downlink here. A constraint that is
 * not {@link #binding} has its equation replaced by λᵢ = 0; the paper always binds both. An echo residual, which the
 * paper does not have, joins the noise in τ̃ᵢᵢ.
 */
final class HomotopyPath {
    /** The system is singular at r = 0, and has no digits left below this. */
    private static final double LEAST_R = 1e-7;

    /** The four entries of α, then λ₁ and λ₂. */
    final DMatrixRMaj point = new DMatrixRMaj(6, 1);

    final boolean[] binding = new boolean[2];

    private final DMatrixRMaj m = new DMatrixRMaj(4, 4);
    private final DMatrixRMaj[] cT = {new DMatrixRMaj(4, 4), new DMatrixRMaj(4, 4)};
    private final DMatrixRMaj[] dTau = {new DMatrixRMaj(4, 4), new DMatrixRMaj(4, 4)};
    private final double[] c = new double[2];
    private double rUp;
    private double rDown;

    private final DMatrixRMaj system = new DMatrixRMaj(6, 6);
    private final DMatrixRMaj rightSide = new DMatrixRMaj(6, 1);
    private final LinearSolverDense<DMatrixRMaj> lu = LinearSolverFactory_DDRM.lu(6);
    private final DMatrixRMaj slope = new DMatrixRMaj(6, 1);
    private final DMatrixRMaj probe = new DMatrixRMaj(6, 1);
    private final DMatrixRMaj advance = new DMatrixRMaj(6, 1);
    private final double[] plane = new double[4];
    private final double[] along1 = new double[4];
    private final double[] along2 = new double[4];

    /** Builds M, cᵢT_ki and dᵢτ̃ᵢᵢ. Returns false for parallel channels. */
    boolean load(ReducedProblem problem) {
        double aUp = problem.uplink.a;
        double aDown = problem.downlink.a;
        rUp = problem.uplink.b / aUp;
        rDown = problem.downlink.b / aDown;
        for (int half = 0; half < 4; half += 2) {
            m.set(half, half, problem.m11);
            m.set(half, half + 1, problem.m12);
            m.set(half + 1, half, problem.m12);
            m.set(half + 1, half + 1, problem.m22);
        }
        for (int i = 0; i < 2; i++) {
            double d = problem.d[i] * aDown * aDown;
            c[i] = d * aUp * aUp / problem.kappa[i];
            for (int row = 0; row < 4; row++) {
                for (int column = 0; column < 4; column++) {
                    double send = tau(rDown, i, row / 2) * tau(rDown, i, column / 2);
                    double hear = tau(rUp, 1 - i, row % 2) * tau(rUp, 1 - i, column % 2);
                    cT[i].set(row, column, c[i] * send * hear);
                    double echo = problem.echo[i] * aUp * aUp * tau(rUp, i, row % 2) * tau(rUp, i, column % 2);
                    dTau[i].set(row, column, d * send * (row % 2 == column % 2 ? 1 + echo : echo));
                }
            }
        }
        return rUp > LEAST_R && rDown > LEAST_R;
    }

    /** Section V-A: the closed form at w = 0, where τ₁ᵀατ₂ = 1/√c₁ and τ₂ᵀατ₁ = ±1/√c₂. */
    void start(int sign) {
        double level1 = 1 / Math.sqrt(c[0]);
        double level2 = sign / Math.sqrt(c[1]);
        // The paper prints the second entry of this particular solution with the opposite sign.
        set(plane, (level1 + level2) / 2, -(level1 - level2) / (2 * rUp), 0, 0);
        set(along1, rUp * rDown, 0, 0, 1);
        set(along2, 0, rDown / rUp, 1, 0);

        double g11 = form(m, along1, along1);
        double g12 = form(m, along1, along2);
        double g22 = form(m, along2, along2);
        double pull1 = form(m, along1, plane);
        double pull2 = form(m, along2, plane);
        double z1 = (g12 * pull2 - g22 * pull1) / (g11 * g22 - g12 * g12);
        double z2 = (g12 * pull1 - g11 * pull2) / (g11 * g22 - g12 * g12);
        for (int j = 0; j < 4; j++) {
            point.data[j] = plane[j] + z1 * along1[j] + z2 * along2[j];
        }

        // The paper leaves out the starting multipliers. They follow from the first two rows of the KKT condition.
        double sum = rowTimes(m, 0, point.data);
        double difference = -rowTimes(m, 1, point.data) / rUp;
        point.data[4] = level1 * (sum + difference) / 2;
        point.data[5] = level2 * (sum - difference) / 2;
        binding[0] = true;
        binding[1] = true;
    }

    /** One classical Runge-Kutta step of the six-dimensional ODE. Returns false where it met a singular system. */
    boolean rungeKutta(double w, double step) {
        advance.zero();
        probe.setTo(point);
        for (int stage = 0; stage < 4; stage++) {
            boolean middle = stage == 1 || stage == 2;
            if (!derivative(probe.data, w + (middle ? step / 2 : stage == 3 ? step : 0))) {
                return false;
            }
            CommonOps_DDRM.addEquals(advance, middle ? step / 3 : step / 6, slope);
            CommonOps_DDRM.add(point, stage < 2 ? step / 2 : step, slope, probe);
        }
        CommonOps_DDRM.addEquals(point, advance);
        return true;
    }

    /** One Newton step back onto the path at w. Returns how far α moved, relative to its size, or NaN. */
    double correct(double w) {
        double[] x = point.data;
        setSystem(x, w);
        for (int row = 0; row < 4; row++) {
            rightSide.data[row] = -rowTimes(system, row, x);
        }
        for (int i = 0; i < 2; i++) {
            rightSide.data[4 + i] = binding[i] ? (1 - constraint(i, w)) / 2 : -x[4 + i];
        }
        if (!solveSystem()) {
            return Double.NaN;
        }
        CommonOps_DDRM.addEquals(point, slope);
        return Math.sqrt(form(m, slope.data, slope.data) / form(m, x, x));
    }

    /** αᵀ Qᵢ(w) α. */
    double constraint(int i, double w) {
        return form(cT[i], point.data, point.data) - w * form(dTau[i], point.data, point.data);
    }

    /** The paper's last equation, for the derivatives of α, λ₁ and λ₂ by w. */
    private boolean derivative(double[] x, double w) {
        setSystem(x, w);
        for (int row = 0; row < 4; row++) {
            rightSide.data[row] = x[4] * rowTimes(dTau[0], row, x) + x[5] * rowTimes(dTau[1], row, x);
        }
        for (int i = 0; i < 2; i++) {
            rightSide.data[4 + i] = binding[i] ? form(dTau[i], x, x) / 2 : 0;
        }
        return solveSystem();
    }

    /** Σ λᵢQᵢ(w) - M, bordered by the columns Qᵢ(w)·α. */
    private void setSystem(double[] x, double w) {
        for (int row = 0; row < 4; row++) {
            for (int column = 0; column < 4; column++) {
                int at = 4 * row + column;
                double q1 = cT[0].data[at] - w * dTau[0].data[at];
                double q2 = cT[1].data[at] - w * dTau[1].data[at];
                system.unsafe_set(row, column, x[4] * q1 + x[5] * q2 - m.data[at]);
            }
            for (int i = 0; i < 2; i++) {
                double border = rowTimes(cT[i], row, x) - w * rowTimes(dTau[i], row, x);
                system.unsafe_set(row, 4 + i, border);
                system.unsafe_set(4 + i, row, binding[i] ? border : 0);
            }
        }
        system.unsafe_set(4, 4, binding[0] ? 0 : 1);
        system.unsafe_set(5, 5, binding[1] ? 0 : 1);
    }

    private boolean solveSystem() {
        if (!lu.setA(system)) {
            return false;
        }
        lu.solve(rightSide, slope);
        return Double.isFinite(CommonOps_DDRM.elementSum(slope));
    }

    private static double tau(double r, int terminal, int entry) {
        return entry == 0 ? 1 : terminal == 0 ? r : -r;
    }

    /** One row of a matrix times the first four entries of x. */
    private static double rowTimes(DMatrixRMaj matrix, int row, double[] x) {
        double[] a = matrix.data;
        int at = row * matrix.numCols;
        return a[at] * x[0] + a[at + 1] * x[1] + a[at + 2] * x[2] + a[at + 3] * x[3];
    }

    private static double form(DMatrixRMaj matrix, double[] x, double[] y) {
        double sum = 0;
        for (int row = 0; row < 4; row++) {
            sum += x[row] * rowTimes(matrix, row, y);
        }
        return sum;
    }

    private static void set(double[] x, double a11, double a12, double a21, double a22) {
        x[0] = a11;
        x[1] = a12;
        x[2] = a21;
        x[3] = a22;
    }
}
