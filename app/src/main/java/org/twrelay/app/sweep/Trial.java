package org.twrelay.app.sweep;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Method;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;
import org.twrelay.solver.Status;

/** One draw of channels, powers and noises, and a solver for it. One thread owns it. */
final class Trial {
    /** The range under the optimum, and the steps that narrow it to 0.01 dB. */
    private static final double SEARCHED_DB = 40;

    private static final int SEARCH_STEPS = 12;

    final Problem problem;
    final Solution solution;

    private final Experiment experiment;
    private final Solver solver;
    private final Solver exact;
    private final boolean lowersTargets;
    private final double[][] channels;
    private SplittableRandom random = new SplittableRandom(0);
    private double relayNoise;

    Trial(Experiment experiment, int antennas, Rival rival) {
        this.experiment = experiment;
        problem = new Problem(antennas);
        solution = new Solution(antennas);
        solver = rival.solver(antennas);
        lowersTargets = rival instanceof Rival.Own;
        exact = new Solver(Method.EXACT, antennas);
        channels = new double[2][2 * antennas];
    }

    void draw(int index) {
        random = new SplittableRandom(experiment.seed() * 0x1_0000_0001L + index);
        double noise = Decibels.toPower(-experiment.snrDb());
        relayNoise = noise * spread();
        problem.setPowers(spread(), spread())
                .setRelayNoise(relayNoise)
                .setTerminalNoises(noise * spread(), noise * spread());
        for (int j = 0; j < channels[0].length; j++) {
            for (int i = 0; i < 2; i++) {
                channels[i][j] = experiment.measured().isEmpty()
                        ? gaussian(1)
                        : experiment.measured().get(index)[i][j];
            }
        }
        problem.setChannels(channels[0], channels[1]);
        aim(experiment.targetsDb().get(0), experiment.targetsDb().get(1));
    }

    Trial aim(double sinr1Db, double sinr2Db) {
        problem.setTargets(Decibels.toPower(sinr1Db), Decibels.toPower(sinr2Db));
        return this;
    }

    /** Turns h2, keeping its length, until its squared cosine with h1 is this. */
    Trial correlate(double correlation) {
        double[] h1 = channels[0];
        double[] h2 = channels[1];
        double energy = ComplexVectors.energy(h2);
        double re = ComplexVectors.innerRe(h1, h2) / ComplexVectors.energy(h1);
        double im = ComplexVectors.innerIm(h1, h2) / ComplexVectors.energy(h1);
        ComplexVectors.removeAlong(h1, h2);
        double across = h2.length == 2 ? 0 : Math.sqrt((1 - correlation) * energy / ComplexVectors.energy(h2));
        double along =
                Math.sqrt((h2.length == 2 ? 1 : correlation) * energy / ComplexVectors.energy(h1)) / Math.hypot(re, im);
        ComplexVectors.scale(h2, across);
        ComplexVectors.addScaled(h1, along * re, along * im, h2);
        problem.setChannels(h1, h2);
        return this;
    }

    /** The power in dB, or infinity where the solver does not meet the targets. */
    double powerDb() {
        return powerDb(solver);
    }

    /** How far that is over the optimum, or NaN where there is none. */
    double excessDb() {
        return powerDb(solver) - powerDb(exact);
    }

    /** The factor in dB that both targets were lowered by to fit a limit. */
    double loweredDb(double maxPower) {
        PowerLimit limit = PowerLimit.ofTotal(maxPower);
        double first = problem.target(0);
        double second = problem.target(1);
        (lowersTargets ? solver : exact).solve(problem, limit, solution);
        if (lowersTargets) {
            return shareDb(first, second);
        }
        // A user's beamformer only answers for the targets that it is given, so they are bisected under the optimum's.
        double tooHighDb = shareDb(first, second);
        double fittingDb = tooHighDb - SEARCHED_DB;
        double bestDb = Double.NEGATIVE_INFINITY;
        for (int step = 0; step < SEARCH_STEPS; step++) {
            double triedDb = (tooHighDb + fittingDb) / 2;
            problem.setTargets(first * Decibels.toPower(triedDb), second * Decibels.toPower(triedDb));
            Status status = solver.solve(problem, limit, solution);
            bestDb = Math.max(bestDb, shareDb(first, second));
            if (status.hasMatrix() && status != Status.LIMITED) {
                fittingDb = triedDb;
            } else {
                tooHighDb = triedDb;
            }
        }
        return bestDb;
    }

    /** What the solution gives the link that is further under its target. */
    private double shareDb(double firstTarget, double secondTarget) {
        return Decibels.of(Math.min(solution.sinr(0) / firstTarget, solution.sinr(1) / secondTarget));
    }

    /** Solves for channels with this error against their mean power, and says whether the true ones miss a target. */
    boolean isInOutage(double errorDb, double marginDb) {
        double[] targets = {problem.target(0), problem.target(1)};
        double[][] estimates = new double[2][];
        for (int i = 0; i < 2; i++) {
            double variance = Decibels.toPower(errorDb)
                    * (experiment.measured().isEmpty() ? 1 : ComplexVectors.energy(channels[i]) / problem.antennas());
            estimates[i] = Arrays.stream(channels[i])
                    .map(value -> value + gaussian(variance))
                    .toArray();
        }
        double margin = Decibels.toPower(marginDb);
        problem.setChannels(estimates[0], estimates[1]).setTargets(margin * targets[0], margin * targets[1]);
        solver.solve(problem, solution);
        ZMatrixRMaj a = solution.matrix().toDense();
        return trueSinr(a, 0) < targets[0] || trueSinr(a, 1) < targets[1];
    }

    private double trueSinr(ZMatrixRMaj a, int i) {
        ZMatrixRMaj row = new ZMatrixRMaj(1, a.numCols);
        CommonOps_ZDRM.mult(new ZMatrixRMaj(1, a.numRows, true, channels[i]), a, row);
        ZMatrixRMaj wanted = new ZMatrixRMaj(1, 1);
        CommonOps_ZDRM.mult(row, new ZMatrixRMaj(a.numCols, 1, true, channels[1 - i]), wanted);
        return problem.power(1 - i)
                * ComplexVectors.energy(wanted.data)
                / (relayNoise * ComplexVectors.energy(row.data) + problem.terminalNoise(i));
    }

    private double powerDb(Solver by) {
        return by.solve(problem, solution).hasMatrix() && solution.status() != Status.SHORT
                ? Decibels.of(solution.power())
                : Double.POSITIVE_INFINITY;
    }

    private double spread() {
        return experiment.spreadDb() == 0 ? 1 : Decibels.toPower(experiment.spreadDb() * random.nextDouble(-1, 1));
    }

    /** One part of a complex Gaussian with this variance. */
    double gaussian(double variance) {
        return random.nextGaussian() * Math.sqrt(variance / 2);
    }
}
