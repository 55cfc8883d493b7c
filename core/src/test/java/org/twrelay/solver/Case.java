package org.twrelay.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.internal.dsp.ComplexVectors;

/** A problem as plain numbers, with the system model written out from the paper's equations. */
record Case(
        ZMatrixRMaj[] h,
        ZMatrixRMaj[] g,
        double[] p,
        double relayNoise,
        double[] noise,
        double[] target,
        double[] echo) {
    Case(ZMatrixRMaj[] h, ZMatrixRMaj[] g, double[] p, double relayNoise, double[] noise, double[] target) {
        this(h, g, p, relayNoise, noise, target, new double[2]);
    }

    /** The kinds of problem in the reference set. */
    enum Family {
        RAYLEIGH,
        CORRELATED,
        COLLINEAR,
        ORTHOGONAL,
        NEARLY_ORTHOGONAL,
        NEAR_LIMIT,
        NEAR_FAR,
        TINY_SCALE,
        LOW_TARGET,
        ONE_ANTENNA,
        NON_RECIPROCAL,
        SYMMETRIC
    }

    static Case draw(Family family, long seed) {
        Random random = new Random(seed);
        int antennas = family == Family.ONE_ANTENNA ? 1 : new int[] {2, 2, 3, 4, 8, 16, 64}[random.nextInt(7)];
        ZMatrixRMaj[] h = {gaussian(antennas, 1, random), gaussian(antennas, 1, random)};
        for (int j = 0; j < 2 * antennas; j++) {
            double small = Math.pow(10, -1 - Math.floorMod(seed, 11));
            switch (family) {
                case CORRELATED -> h[1].data[j] = h[0].data[j] + small * h[1].data[j];
                case COLLINEAR -> h[1].data[j] = -1.7 * h[0].data[j];
                case ORTHOGONAL -> h[j < 2 ? 0 : 1].data[j] = 0;
                case NEARLY_ORTHOGONAL -> h[j < 2 ? 0 : 1].data[j] *= small;
                case TINY_SCALE ->
                    Stream.of(h).forEach(v -> ComplexVectors.scale(v.data, Math.pow(1e-7, 0.5 / antennas)));
                default -> {}
            }
        }
        ZMatrixRMaj[] g = family == Family.NON_RECIPROCAL
                ? new ZMatrixRMaj[] {gaussian(antennas, 1, random), gaussian(antennas, 1, random)}
                : h;
        double relayNoise = (family == Family.TINY_SCALE ? 1e-15 : 1) * logUniform(random, -1, 1);
        double[] snr = {
            family == Family.NEAR_FAR ? logUniform(random, 5, 9) : logUniform(random, -1, 4), logUniform(random, -1, 4)
        };
        double[] p = new double[2];
        double[] noise = new double[2];
        double[] target = new double[2];
        for (int i = 0; i < 2; i++) {
            boolean alike = family == Family.SYMMETRIC;
            double kappa = switch (family) {
                case NEAR_LIMIT -> 1 - logUniform(random, -6, -2);
                case LOW_TARGET -> logUniform(random, -7, -2);
                default -> random.nextDouble(0.02, 0.9);
            };
            p[i] = snr[alike ? 0 : i] * relayNoise / energy(h[i]);
            noise[i] = alike ? energy(h[i]) : relayNoise * logUniform(random, -1, 1);
            target[i] = alike ? snr[0] / 3 : kappa * snr[1 - i];
        }
        return new Case(h, g, p, relayNoise, noise, target);
    }

    static ZMatrixRMaj gaussian(int rows, int columns, Random random) {
        double[] values = DoubleStream.generate(random::nextGaussian)
                .limit(2L * rows * columns)
                .toArray();
        return new ZMatrixRMaj(rows, columns, true, values);
    }

    static ZMatrixRMaj times(ZMatrixRMaj a, ZMatrixRMaj b) {
        ZMatrixRMaj product = new ZMatrixRMaj(a.numRows, b.numCols);
        CommonOps_ZDRM.mult(a, b, product);
        return product;
    }

    static double energy(ZMatrixRMaj matrix) {
        return Arrays.stream(matrix.data).map(x -> x * x).sum();
    }

    private static double logUniform(Random random, double from, double to) {
        return Math.pow(10, random.nextDouble(from, to));
    }

    int antennas() {
        return h[0].numRows;
    }

    Case withTargetsTimes(double factor) {
        return new Case(h, g, p, relayNoise, noise, new double[] {factor * target[0], factor * target[1]}, echo);
    }

    /**
     * With residuals from -60 to 0 dB, or none, and targets as near to the limits that those leave as they were to the
     * old.
     */
    Case withEcho(long seed) {
        Random random = new Random(seed);
        double[] shares = DoubleStream.generate(() -> random.nextInt(8) == 0 ? 0 : logUniform(random, -6, 0))
                .limit(2)
                .toArray();
        Case echoing = new Case(h, g, p, relayNoise, noise, target.clone(), shares);
        Arrays.setAll(echoing.target, i -> target[i] * echoing.sinrLimit(i) / sinrLimit(i));
        return echoing;
    }

    /** p_k·h_kᴴ(s_R·I + ε·pᵢ·hᵢhᵢᴴ)⁻¹h_k, from the parts of h_k along hᵢ and across it. */
    double sinrLimit(int i) {
        ZMatrixRMaj along = times(h[i], times(CommonOps_ZDRM.transposeConjugate(h[i], null), h[1 - i]));
        ComplexVectors.scale(along.data, 1 / energy(h[i]));
        ZMatrixRMaj across = new ZMatrixRMaj(antennas(), 1);
        CommonOps_ZDRM.subtract(h[1 - i], along, across);
        return p[1 - i] * (energy(across) / relayNoise + energy(along) / (relayNoise + echo[i] * p[i] * energy(h[i])));
    }

    Problem problem() {
        Problem problem = new Problem(antennas()).setChannels(h[0].data, h[1].data);
        if (g != h) {
            problem.setDownlink(g[0].data, g[1].data);
        }
        return problem.setPowers(p[0], p[1])
                .setRelayNoise(relayNoise)
                .setTerminalNoises(noise[0], noise[1])
                .setEchoResiduals(echo[0], echo[1])
                .setTargets(target[0], target[1]);
    }

    Solution solve(Method method) {
        return solve(method, PowerLimit.NONE);
    }

    Solution solve(Method method, PowerLimit limit) {
        Solution solution = new Solution(antennas());
        new Solver(method, antennas()).solve(problem(), limit, solution);
        return solution;
    }

    double power(ZMatrixRMaj a) {
        return p[0] * energy(times(a, h[0])) + p[1] * energy(times(a, h[1])) + relayNoise * energy(a);
    }

    double sinr(ZMatrixRMaj a, int i) {
        ZMatrixRMaj row = times(CommonOps_ZDRM.transpose(g[i], null), a);
        return p[1 - i]
                * energy(times(row, h[1 - i]))
                / (relayNoise * energy(row) + echo[i] * p[i] * energy(times(row, h[i])) + noise[i]);
    }

    /** Asserts that the solution's matrix meets the targets, and costs and gives what the solution says. */
    void assertMetBy(Solution solution) {
        ZMatrixRMaj a = solution.matrix().toDense();
        assertThat(power(a)).isCloseTo(solution.power(), withinPercentage(1e-7));
        for (int i = 0; i < 2; i++) {
            assertThat(sinr(a, i)).isNotNaN().isGreaterThanOrEqualTo((1 - 1e-9) * target[i]);
            assertThat(sinr(a, i)).isCloseTo(solution.sinr(i), withinPercentage(1e-6));
        }
    }
}
