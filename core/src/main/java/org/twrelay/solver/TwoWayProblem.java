package org.twrelay.solver;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.decompose.chol.CholeskyDecompositionInner_ZDRM;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;

/**
 * The plain way to ask for a relay matrix, with EJML matrices and exceptions that say what is wrong:
 *
 * <pre>{@code
 * Solution solution = new TwoWayProblem(h1, h2).noises(0.01, 0.01, 0.01).targetsDb(10, 10).solve();
 * ZMatrixRMaj a = solution.matrix().toDense();
 * }</pre>
 *
 * <p>Powers and noises are linear and start at 1; targets start at 0 dB. Not safe for several threads at once.
 */
public final class TwoWayProblem {
    private final Problem problem;
    private boolean hasCovariance;

    /** Takes the uplink channels, as row or column vectors. The downlink is the same until it is set. */
    public TwoWayProblem(ZMatrixRMaj h1, ZMatrixRMaj h2) {
        problem = new Problem(h1.getNumElements());
        problem.setChannels(channel("h1", h1), channel("h2", h2));
    }

    public TwoWayProblem downlink(ZMatrixRMaj g1, ZMatrixRMaj g2) {
        problem.setDownlink(channel("g1", g1), channel("g2", g2));
        return this;
    }

    public TwoWayProblem powers(double p1, double p2) {
        problem.setPowers(positive("p1", p1), positive("p2", p2));
        return this;
    }

    /**
     * The relay's white noise and the terminals' noises. A covariance, given before or after, takes the place of the
     * first.
     */
    public TwoWayProblem noises(double relay, double terminal1, double terminal2) {
        positive("the relay's noise", relay);
        if (!hasCovariance) {
            problem.setRelayNoise(relay);
        }
        problem.setTerminalNoises(positive("noise1", terminal1), positive("noise2", terminal2));
        return this;
    }

    /** Replaces the relay's white noise by noise with this M×M covariance. */
    public TwoWayProblem relayNoiseCovariance(ZMatrixRMaj covariance) {
        int antennas = problem.antennas();
        var cholesky = new CholeskyDecompositionInner_ZDRM(true);
        if (covariance.numRows != antennas
                || covariance.numCols != antennas
                || !cholesky.decompose(covariance.copy())) {
            throw new IllegalArgumentException(
                    "the noise covariance must be positive definite and " + antennas + " by " + antennas);
        }
        problem.setRelayNoiseFactor(cholesky.getT(null));
        hasCovariance = true;
        return this;
    }

    public TwoWayProblem targetsDb(double sinr1Db, double sinr2Db) {
        problem.setTargets(
                positive("the first target, as a ratio,", Decibels.toPower(sinr1Db)),
                positive("the second target, as a ratio,", Decibels.toPower(sinr2Db)));
        return this;
    }

    /**
     * The share of its own echo's power that each terminal fails to cancel: 0 dB or less, and minus infinity for none.
     */
    public TwoWayProblem echoResidualsDb(double residual1Db, double residual2Db) {
        if (!(residual1Db <= 0 && residual2Db <= 0)) {
            throw new IllegalArgumentException("an echo residual is a share of the echo, so it must be 0 dB or less");
        }
        problem.setEchoResiduals(Decibels.toPower(residual1Db), Decibels.toPower(residual2Db));
        return this;
    }

    /** The optimum, or {@link Status#INFEASIBLE} with the highest SINR that each link allows. */
    public Solution solve() {
        return solve(Method.EXACT, PowerLimit.NONE);
    }

    public Solution solve(Method method, PowerLimit limit) {
        Solution solution = new Solution(problem.antennas());
        if (new Solver(method, problem.antennas()).solve(problem, limit, solution) == Status.INVALID) {
            throw new IllegalArgumentException(
                    "the problem's ratios overflow a double; rescale its channels or noises");
        }
        return solution;
    }

    private double[] channel(String name, ZMatrixRMaj vector) {
        if (vector.getNumElements() != problem.antennas() || Math.min(vector.numRows, vector.numCols) != 1) {
            throw new IllegalArgumentException(name + " must be a vector with " + problem.antennas() + " entries");
        }
        double[] values = Arrays.copyOf(vector.data, vector.getDataLength());
        if (!ReducedProblem.isUsable(ComplexVectors.energy(values))) {
            throw new IllegalArgumentException(name + " must be finite and not zero");
        }
        return values;
    }

    private static double positive(String name, double value) {
        if (!ReducedProblem.isUsable(value)) {
            throw new IllegalArgumentException(name + " must be finite and above 0, not " + value);
        }
        return value;
    }
}
