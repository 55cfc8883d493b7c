package org.twrelay.solver;

import org.twrelay.internal.ComplexVectors;

/**
 * The power problem on a real 2×2 matrix α, with A = conj(U_g)·α·U_hᴴ (the paper's section III):
 *
 * <pre>
 * minimise    tr(α m αᵀ)                                m = I + q₁u₁u₁ᵀ + q₂u₂u₂ᵀ
 * subject to  dᵢ((tᵢᵀ α u_k)² / κᵢ - |αᵀtᵢ|²) ≥ 1       k is the other terminal
 * </pre>
 *
 * <p>uᵢ and tᵢ are the unit uplink and downlink channels in their {@link PairBasis}. α is a row-major array of four.
 * Power is in units of the relay's noise.
 */
final class ReducedProblem {
    /** The share of an SINR that rounding may take. Near the limit, making it up by scaling would cost real power. */
    static final double ROUNDING = 1e-14;

    private final PairBasis ownDownlink;
    private final double[][] whitened;

    final PairBasis uplink;
    PairBasis downlink;
    /** The uplink SNR of each terminal. */
    final double[] q = new double[2];
    /** The downlink gain of each terminal, over its noise. */
    final double[] d = new double[2];
    /** Each target over the highest SINR that its link allows. */
    final double[] kappa = new double[2];

    /** 1 / κᵢ - 1. */
    final double[] headroom = new double[2];

    double m11;
    double m12;
    double m22;
    double mDeterminant;

    ReducedProblem(int antennas) {
        uplink = new PairBasis(antennas);
        ownDownlink = new PairBasis(antennas);
        downlink = uplink;
        whitened = new double[2][2 * antennas];
    }

    /** Whether a quantity is positive and far enough from overflow and underflow for products of a few of them. */
    static boolean isUsable(double value) {
        return value > 1e-280 && value < 1e280;
    }

    /** Returns false where the problem is invalid. Targets are set apart, by {@link #aim}. */
    boolean reduce(Problem problem) {
        if (!uplink.span(whitenedUplink(problem, 0), whitenedUplink(problem, 1))) {
            return false;
        }
        boolean shared = problem.isReciprocal() && problem.isWhite();
        downlink = shared ? uplink : ownDownlink;
        if (!shared && !downlink.span(problem.downlink(0), problem.downlink(1))) {
            return false;
        }
        for (int i = 0; i < 2; i++) {
            q[i] = problem.power(i) * uplink.energy[i] / problem.relayNoise();
            d[i] = problem.relayNoise() * downlink.energy[i] / problem.terminalNoise(i);
            if (!(problem.relayNoise() > 0 && isUsable(q[i]) && isUsable(d[i]) && isUsable(problem.target(i)))) {
                return false;
            }
        }
        m11 = 1 + (q[0] + q[1]) * uplink.a * uplink.a;
        m12 = (q[0] - q[1]) * uplink.a * uplink.b;
        m22 = 1 + (q[0] + q[1]) * uplink.b * uplink.b;
        mDeterminant = 1 + q[0] + q[1] + q[0] * q[1] * uplink.sigma();
        return true;
    }

    /** Sets the targets to the problem's, times a factor. */
    void aim(Problem problem, double targetScale) {
        kappa[0] = targetScale * problem.target(0) / q[1];
        kappa[1] = targetScale * problem.target(1) / q[0];
        headroom[0] = (1 - kappa[0]) / kappa[0];
        headroom[1] = (1 - kappa[1]) / kappa[1];
    }

    boolean isFeasible() {
        if (kappa[0] >= 1 || kappa[1] >= 1) {
            return false;
        }
        // With parallel downlinks both terminals hear one row of α, which must lie in both of their cones:
        // acos √κ₁ + acos √κ₂ > acos ρ.
        return downlink.b > 0
                || Math.sqrt(kappa[0] * kappa[1]) - Math.sqrt((1 - kappa[0]) * (1 - kappa[1])) < uplink.rho;
    }

    /** The second coordinate of uᵢ; the first is a. */
    double u(int terminal) {
        return terminal == 0 ? uplink.b : -uplink.b;
    }

    /** The second coordinate of tᵢ; the first is a. */
    double t(int terminal) {
        return terminal == 0 ? downlink.b : -downlink.b;
    }

    double power(double[] alpha) {
        return rowPower(alpha[0], alpha[1]) + rowPower(alpha[2], alpha[3]);
    }

    /** (x, y)·m·(x, y)ᵀ as a sum of squares, which stays exact when one terminal is far louder than the other. */
    double rowPower(double x, double y) {
        double along1 = x * uplink.a + y * uplink.b;
        double along2 = x * uplink.a - y * uplink.b;
        return x * x + y * y + q[0] * along1 * along1 + q[1] * along2 * along2;
    }

    /** The part of αᵀtᵢ along the partner's uplink, which carries the wanted signal. */
    double wanted(double[] alpha, int i) {
        return heard(alpha, i, 0) * uplink.a + heard(alpha, i, 1) * u(1 - i);
    }

    /** The part of αᵀtᵢ across the partner's uplink, which carries only noise to terminal i. */
    double stray(double[] alpha, int i) {
        return heard(alpha, i, 1) * uplink.a - heard(alpha, i, 0) * u(1 - i);
    }

    /** The left side of constraint i. */
    double constraint(double[] alpha, int i) {
        double wanted = wanted(alpha, i);
        double stray = stray(alpha, i);
        return d[i] * (headroom[i] * wanted * wanted - stray * stray);
    }

    double sinr(double[] alpha, int i) {
        double wanted = wanted(alpha, i);
        return d[i] * wanted * wanted / (d[i] * ComplexVectors.squared(wanted, stray(alpha, i)) + 1) * q[1 - i];
    }

    /** Scales α until the weaker link is on target. Returns false where no scale does that. */
    boolean scaleToTargets(double[] alpha) {
        double weaker = Math.min(roundedUp(alpha, 0), roundedUp(alpha, 1));
        if (!isUsable(weaker)) {
            return false;
        }
        double scale = 1 / Math.sqrt(weaker);
        for (int j = 0; j < 4; j++) {
            alpha[j] *= scale;
        }
        return true;
    }

    private double roundedUp(double[] alpha, int i) {
        double wanted = wanted(alpha, i);
        return constraint(alpha, i) + ROUNDING * d[i] * wanted * wanted * (headroom[i] + 1);
    }

    private double heard(double[] alpha, int i, int column) {
        return downlink.a * alpha[column] + t(i) * alpha[2 + column];
    }

    private double[] whitenedUplink(Problem problem, int terminal) {
        if (problem.isWhite()) {
            return problem.uplink(terminal);
        }
        System.arraycopy(problem.uplink(terminal), 0, whitened[terminal], 0, whitened[terminal].length);
        problem.whiten(whitened[terminal]);
        return whitened[terminal];
    }
}
