package org.twrelay.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_ZDRM;

/** What must hold for any problem of the reference families. */
class SolverPropertyTest {
    @Property(seed = "1", tries = 6000)
    void theGapIsClosedAndTheTargetsMet(@ForAll Case.Family family, @ForAll long seed) {
        Case problem = Case.draw(family, seed);
        Solution solution = problem.solve(Method.EXACT);
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.lowerBound()).isBetween(solution.power() * (1 - 1e-7), solution.power());
        problem.assertMetBy(solution);
    }

    @Property(seed = "9", tries = 20_000)
    void soTheyAreWithAnEchoResidual(@ForAll Case.Family family, @ForAll long seed) {
        Case problem = Case.draw(family, seed).withEcho(seed);
        Solution solution = problem.solve(Method.EXACT);
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        problem.assertMetBy(solution);
        assertThat(solution.sinrLimit(1)).isCloseTo(problem.sinrLimit(1), withinPercentage(1e-4));
    }

    @Property(seed = "2")
    void phaseAndScaleOfTheChannelsDoNotMatter(@ForAll Case.Family family, @ForAll long seed) {
        Case c = Case.draw(family, seed);
        ZMatrixRMaj turn = Case.gaussian(1, 1, new Random(seed));
        double gain = Case.energy(turn);
        ZMatrixRMaj[] h = {Case.times(c.h()[0], turn), c.h()[1]};
        ZMatrixRMaj[] g = {c.g()[0], Case.times(c.g()[1], turn)};
        double[] p = {c.p()[0] / gain, c.p()[1]};
        double[] noise = {c.noise()[0], c.noise()[1] * gain};
        assertSamePower(c, new Case(h, g, p, c.relayNoise(), noise, c.target()));
    }

    @Property(seed = "3", tries = 300)
    void aUnitaryChangeOfAntennasDoesNotMatter(@ForAll Case.Family family, @ForAll long seed) {
        Case c = Case.draw(family, seed);
        var qr = DecompositionFactory_ZDRM.qr(c.antennas(), c.antennas());
        qr.decompose(Case.gaussian(c.antennas(), c.antennas(), new Random(~seed)));
        ZMatrixRMaj unitary = qr.getQ(null, false);
        ZMatrixRMaj[] h = {Case.times(unitary, c.h()[0]), Case.times(unitary, c.h()[1])};
        ZMatrixRMaj[] g = {Case.times(unitary, c.g()[0]), Case.times(unitary, c.g()[1])};
        assertSamePower(c, new Case(h, g, c.p(), c.relayNoise(), c.noise(), c.target()));
    }

    @Property(seed = "4")
    void swappingTheTerminalsDoesNotMatter(@ForAll Case.Family family, @ForAll long seed) {
        Case c = Case.draw(family, seed);
        ZMatrixRMaj[] h = {c.h()[1], c.h()[0]};
        ZMatrixRMaj[] g = {c.g()[1], c.g()[0]};
        assertSamePower(c, new Case(h, g, swap(c.p()), c.relayNoise(), swap(c.noise()), swap(c.target())));
    }

    @Property(seed = "5")
    void powerRisesAtLeastInProportionToTheTargets(@ForAll Case.Family family, @ForAll long seed) {
        Case c = Case.draw(family, seed);
        assertThat(c.withTargetsTimes(0.9).solve(Method.EXACT).power())
                .isLessThan(0.9 * (1 + 1e-7) * c.solve(Method.EXACT).power());
    }

    @Property(seed = "6", tries = 3000)
    void noMethodGoesUnderTheExactPower(
            @ForAll Case.Family family, @ForAll Method method, @ForAll boolean echo, @ForAll long seed) {
        Case c = echo ? Case.draw(family, seed).withEcho(seed) : Case.draw(family, seed);
        Solution other = c.solve(method);
        if (other.status() != Status.FAILED) {
            double least = c.solve(Method.EXACT).power();
            assertThat(c.power(other.matrix().toDense())).isNotNaN().isGreaterThan(least * (1 - 1e-7));
            assertThat(other.lowerBound()).isLessThan(least * (1 + 1e-7));
            assertThat(c.sinr(other.matrix().toDense(), 0)).isNotNaN().isGreaterThan(c.target()[0] * (1 - 1e-9));
            assertThat(c.sinr(other.matrix().toDense(), 1)).isNotNaN().isGreaterThan(c.target()[1] * (1 - 1e-9));
        }
    }

    @Property(seed = "7", tries = 2000)
    void homotopyReachesTheOptimumOnFadingChannels(@ForAll boolean reciprocal, @ForAll long seed) {
        Case c = Case.draw(reciprocal ? Case.Family.RAYLEIGH : Case.Family.NON_RECIPROCAL, seed);
        assertThat(c.solve(Method.HOMOTOPY).power())
                .isCloseTo(c.solve(Method.EXACT).power(), withinPercentage(1e-4));
    }

    @Property(seed = "8", tries = 500)
    void limitedTargetsAreTheBestThatFit(@ForAll Case.Family family, @ForAll boolean reachable, @ForAll long seed) {
        Case easy = seed % 2 == 0
                ? Case.draw(family, seed)
                : Case.draw(family, seed).withEcho(seed);
        double limit = easy.solve(Method.EXACT).power() / 3;
        Case c = reachable ? easy : easy.withTargetsTimes(1e9);
        Solution solution = c.solve(Method.EXACT, PowerLimit.ofTotal(limit));
        assertThat(solution.status()).isEqualTo(Status.LIMITED);
        ZMatrixRMaj a = solution.matrix().toDense();
        assertThat(c.power(a)).isLessThan(limit * (1 + 1e-9));
        double factor = Math.min(c.sinr(a, 0) / c.target()[0], c.sinr(a, 1) / c.target()[1]);
        Solution higher = c.withTargetsTimes(factor * Math.pow(10, 0.001)).solve(Method.EXACT);
        assertThat(higher.status() == Status.INFEASIBLE || higher.power() > limit)
                .isTrue();
    }

    private static void assertSamePower(Case one, Case other) {
        assertThat(other.solve(Method.EXACT).power())
                .isCloseTo(one.solve(Method.EXACT).power(), withinPercentage(1e-5));
    }

    private static double[] swap(double[] pair) {
        return new double[] {pair[1], pair[0]};
    }
}
