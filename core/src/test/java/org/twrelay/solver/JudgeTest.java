package org.twrelay.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Beamformer;

/** Any matrix, and a solver that asks a user for one, against the paper's equations in {@link Case}. */
class JudgeTest {
    private final Case link = new Case(
            new ZMatrixRMaj[] {gaussian(3, 1, 1), gaussian(3, 1, 2)},
            new ZMatrixRMaj[] {gaussian(3, 1, 3), gaussian(3, 1, 4)},
            new double[] {1.5, 0.6},
            0.01,
            new double[] {0.02, 0.005},
            new double[] {10, 20});
    private final Solution optimum = link.solve(Method.EXACT);
    private final Score score = new Score();

    private static ZMatrixRMaj gaussian(int rows, int columns, long seed) {
        return Case.gaussian(rows, columns, new Random(seed * 7919));
    }

    private static ZMatrixRMaj times(double gain, ZMatrixRMaj a) {
        ZMatrixRMaj scaled = a.copy();
        CommonOps_ZDRM.scale(gain, 0, scaled);
        return scaled;
    }

    private static Solution judge(Case c, ZMatrixRMaj a, PowerLimit limit) {
        Solution solution = new Solution(c.antennas());
        new Judge(c.antennas()).judge(c.problem(), a, limit, solution);
        return solution;
    }

    private Solution ask(BiPredicate<Problem, ZMatrixRMaj> algorithm, Problem problem, PowerLimit limit) {
        Solution solution = new Solution(problem.antennas());
        Solver.asking(algorithm, problem.antennas(), score).solve(problem, limit, solution);
        return solution;
    }

    @ParameterizedTest
    @EnumSource(names = {"RAYLEIGH", "NON_RECIPROCAL", "ONE_ANTENNA", "TINY_SCALE", "NEAR_FAR"})
    void aMatrixOfFullRankIsKeptAndGetsTheModelsFigures(Case.Family family) {
        for (int seed = 0; seed < 30; seed++) {
            Case c = Case.draw(family, 7919L * seed).withEcho(seed);
            ZMatrixRMaj a = gaussian(c.antennas(), c.antennas(), seed);
            Solution solution = judge(c, a, PowerLimit.NONE);
            assertThat(solution.matrix().toDense().data).isEqualTo(a.data);
            assertThat(solution.power()).isCloseTo(c.power(a), withinPercentage(1e-9));
            assertThat(solution.sinr(0)).isCloseTo(c.sinr(a, 0), withinPercentage(1e-7));
            assertThat(solution.sinr(1)).isCloseTo(c.sinr(a, 1), withinPercentage(1e-7));
            assertThat(solution.excess()).isNotNaN().isGreaterThanOrEqualTo(1);
        }
    }

    @Test
    void theOptimumIsOptimalAndTwiceItIsFourTimesOver() {
        ZMatrixRMaj best = optimum.matrix().toDense();
        assertThat(judge(link, best, PowerLimit.NONE).status()).isEqualTo(Status.OPTIMAL);
        Solution twice = judge(link, times(2, best), PowerLimit.NONE);
        assertThat(twice.status()).isEqualTo(Status.FEASIBLE);
        assertThat(twice.excess()).isCloseTo(4, within(1e-6));
        assertThat(twice.lowerBound()).isCloseTo(optimum.power(), withinPercentage(1e-5));
    }

    @Test
    void aShortMatrixIsSetAgainstTheOptimumForWhatItGives() {
        ZMatrixRMaj weak = times(0.99, optimum.matrix().toDense());
        Solution solution = judge(link, weak, PowerLimit.NONE);
        assertThat(solution.status()).isEqualTo(Status.SHORT);
        assertThat(solution.lowerBound()).isCloseTo(optimum.power(), withinPercentage(1e-5));
        double[] given = {link.sinr(weak, 0), link.sinr(weak, 1)};
        double least = new Case(link.h(), link.g(), link.p(), link.relayNoise(), link.noise(), given)
                .solve(Method.EXACT)
                .power();
        assertThat(solution.excess()).isCloseTo(link.power(weak) / least, within(1e-6));
        assertThat(judge(link, new ZMatrixRMaj(3, 3), PowerLimit.NONE).status()).isEqualTo(Status.SHORT);
    }

    @ParameterizedTest
    @ValueSource(doubles = {3, 1e9, 1e200, 1e307})
    void anyGainIsScaledIntoEitherLimitOrMuted(double gain) {
        ZMatrixRMaj a = times(gain, gaussian(3, 3, 5));
        Solution total = judge(link, a, PowerLimit.ofTotal(0.5));
        assertThat(total.status()).isEqualTo(Status.LIMITED);
        assertThat(link.power(total.matrix().toDense())).isBetween(0.5 - 1e-9, 0.5);

        ZMatrixRMaj sent =
                judge(link, a, new PowerLimit(9, 0.1, false)).matrix().toDense();
        assertThat(IntStream.range(0, 3)
                        .mapToDouble(m -> link.power(CommonOps_ZDRM.extract(sent, m, m + 1, 0, 3)))
                        .max()
                        .orElseThrow())
                .isBetween(0.1 - 1e-9, 0.1);

        Solution muted = judge(link, a, new PowerLimit(0.5, 0.5, true));
        assertThat(muted.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(muted.matrix().toDense().data).containsOnly(0);
    }

    @Test
    void whatIsNotFiniteOrOfAnotherShapeIsNoMatrix() {
        ZMatrixRMaj broken = gaussian(3, 3, 5);
        broken.setImag(2, 2, Double.NaN);
        for (ZMatrixRMaj a : new ZMatrixRMaj[] {broken, gaussian(3, 2, 5), times(1e200, gaussian(3, 3, 5))}) {
            assertThat(judge(link, a, PowerLimit.NONE).status()).isEqualTo(Status.FAILED);
        }
    }

    @Test
    void anAlgorithmThatKnowsOnlyWhiteNoiseReachesTheOptimumInColouredNoise() {
        ZMatrixRMaj lower = times(0.05, gaussian(3, 3, 6));
        for (int m = 0; m < 3; m++) {
            for (int j = m; j < 3; j++) {
                lower.set(m, j, j == m ? 0.05 * (m + 1) : 0, 0);
            }
        }
        for (boolean reciprocal : new boolean[] {false, true}) {
            Problem problem = link.problem().setRelayNoiseFactor(lower);
            if (reciprocal) {
                problem.setChannels(link.h()[0].data, link.h()[1].data);
            }
            Solution best = new Solution(3);
            new Solver(Method.EXACT, 3).solve(problem, best);
            Solution solution = ask(
                    (white, a) -> {
                        assertThat(white.relayNoise()).isCloseTo(Case.energy(lower) / 3, withinPercentage(1e-9));
                        return Beamformer.of(Method.EXACT).design(white.setRelayNoise(white.relayNoise()), a);
                    },
                    problem,
                    PowerLimit.NONE);
            assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
            assertThat(solution.power()).isCloseTo(best.power(), withinPercentage(1e-6));
        }
    }

    @Test
    void anAlgorithmCannotEaseItsOwnProblem() {
        Solution solution = ask(
                (problem, a) -> Beamformer.of(Method.EXACT).design(problem.setTargets(1, 1), a),
                link.problem(),
                PowerLimit.NONE);
        assertThat(solution.status()).isEqualTo(Status.SHORT);
    }

    @Test
    void overTheLimitItAimsAtTheTargetsThatOursIsLoweredTo() {
        PowerLimit limit = PowerLimit.ofTotal(optimum.power() / 3);
        Solution solution = ask(Beamformer.of(Method.EXACT)::design, link.problem(), limit);
        Solution ours = link.solve(Method.EXACT, limit);
        assertThat(solution.status()).isEqualTo(Status.LIMITED);
        assertThat(solution.sinr(0)).isCloseTo(ours.sinr(0), withinPercentage(1e-4));
        assertThat(solution.sinr(1)).isCloseTo(ours.sinr(1), withinPercentage(1e-4));
    }

    @Test
    void theScoreCountsEachAnswerAndAveragesTheExcessInDecibels() {
        for (double gain : new double[] {1, 10}) {
            ask(
                    (problem, a) -> {
                        a.setTo(times(gain, optimum.matrix().toDense()));
                        return true;
                    },
                    link.problem(),
                    PowerLimit.NONE);
        }
        ask((problem, a) -> false, link.problem(), PowerLimit.NONE);
        ask((problem, a) -> false, link.withTargetsTimes(1e6).problem(), PowerLimit.NONE);
        ask((problem, a) -> false, link.problem().setPowers(0, 0), PowerLimit.NONE);
        assertThat(score.problems()).isEqualTo(4);
        for (Status status : new Status[] {Status.OPTIMAL, Status.FEASIBLE, Status.FAILED, Status.INFEASIBLE}) {
            assertThat(score.count(status)).isOne();
        }
        assertThat(score.meanExcessDb()).isCloseTo(10, within(1e-5));
        assertThat(score.worstExcessDb()).isCloseTo(20, within(1e-5));
    }

    @ParameterizedTest
    @EnumSource
    void eachOfOurSolversIsABeamformer(Method method) {
        Case easy = link.withTargetsTimes(0.1);
        ZMatrixRMaj a = new ZMatrixRMaj(3, 3);
        assertThat(Beamformer.of(method).design(easy.problem(), a)).isTrue();
        assertThat(a.data).containsExactly(easy.solve(method).matrix().toDense().data, within(1e-12));
    }
}
