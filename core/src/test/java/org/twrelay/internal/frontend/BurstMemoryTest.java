package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.plan.Plan;

/** Through the noise estimator, which decides what is a burst. */
class BurstMemoryTest {
    private static final Frame FRAME = Air.PILOT.withSlot(464, 0);
    private static final double[] FIRST = Air.channel(4, 1, 46);
    private static final double[] SECOND = Air.channel(4, 2, 46);
    private static final double[] TERMINAL = Air.channel(4, 3, 36);

    private final Plan plan = Air.plan(4, FRAME, new RelayOptions());
    private NoiseEstimator noise = new NoiseEstimator(plan.kernel(), 4, FRAME.quiet(), true);
    private long frame;

    private void hear(int frames, double[]... sources) {
        Air air = new Air(plan);
        Stream.of(sources).forEach(source -> air.source(FRAME.quiet(), source));
        IntStream.range(0, frames).forEach(k -> noise.update(air.heard(frame++)));
    }

    /** What the beam N⁻¹·h on the terminal hears of a source, over what it hears of the receivers' noise. */
    private double leak(double[] source) {
        double[] beam = TERMINAL.clone();
        noise.covariance().withBursts().solve(beam);
        return ComplexVectors.correlation(beam, source) * ComplexVectors.energy(source) / Air.NOISE;
    }

    @Test
    void burstsFromTwoDirectionsStayNulledLongAfterAndStayOutOfTheSteadyNoise() {
        hear(20);
        assertThat(Math.min(leak(FIRST), leak(SECOND))).isNotNaN().isGreaterThan(100);
        assertThat(noise.covariance().hasInterferer()).isFalse();
        hear(1, FIRST);
        hear(5);
        hear(1, SECOND);
        hear(30);
        assertThat(Math.max(leak(FIRST), leak(SECOND))).isLessThan(0.5);
        assertThat(noise.covariance().totalPower()).isCloseTo(4 * Air.NOISE, withinPercentage(3));
        assertThat(noise.covariance().hasInterferer()).isTrue();
    }

    @Test
    void theirWeightIsTheirMeanPower() {
        double sum = 0;
        for (int k = 0; k < 240; k++) {
            hear(1, k % 8 == 7 ? new double[][] {FIRST} : new double[0][]);
            sum += k < 160 ? 0 : noise.covariance().withBursts().totalPower() / 80;
        }
        assertThat(sum).isCloseTo(ComplexVectors.energy(FIRST) / 8, withinPercentage(8));
    }

    @Test
    void aSourceThatHasGoneIsForgotten() {
        hear(5);
        hear(1, FIRST);
        hear(128);
        assertThat(noise.covariance().hasInterferer()).isTrue();
        hear(1);
        assertThat(noise.covariance().withBursts()).isSameAs(noise.covariance());
    }

    @Test
    void aSourceThatStaysOnForThreeWindowsIsPartOfTheSteadyNoise() {
        hear(5);
        hear(2, FIRST);
        assertThat(noise.covariance().totalPower()).isLessThan(5 * Air.NOISE);
        hear(1, FIRST);
        assertThat(noise.covariance().totalPower()).isCloseTo(ComplexVectors.energy(FIRST), withinPercentage(25));
        hear(200, FIRST);
        assertThat(noise.covariance().withBursts()).isSameAs(noise.covariance());
        assertThat(noise.covariance().hasInterferer()).isTrue();
    }

    @Test
    void withMoreSourcesThanSpareAntennasTheWeakestGivesWay() {
        double[][] sources = {FIRST, Air.channel(4, 4, 25), SECOND, Air.channel(4, 5, 46)};
        for (int k = 0; k < 8; k++) {
            hear(3);
            hear(1, sources[k / 2]);
        }
        assertThat(Stream.of(sources).map(source -> leak(source) < 1)).containsExactly(true, false, true, true);
    }

    @Test
    void aDamagedSampleCostsNoMoreThanOneNull() {
        hear(5);
        hear(1, Air.channel(4, 1, 200));
        hear(1);
        double[] beam = TERMINAL.clone();
        noise.covariance().withBursts().solve(beam);
        double acrossIt =
                ComplexVectors.energy(TERMINAL) / Air.NOISE * (1 - ComplexVectors.correlation(TERMINAL, FIRST));
        assertThat(ComplexVectors.innerRe(TERMINAL, beam)).isCloseTo(acrossIt, withinPercentage(10));
    }

    @Test
    void aNullThatTakesOneOfTheTerminalsTwoAntennasWaitsForASecondBurst() {
        hear(5);
        for (double[] source : new double[][] {FIRST, SECOND, Air.channel(4, 5, 46)}) {
            hear(1, source);
            hear(1);
        }
        assertThat(leak(Air.channel(4, 5, 46))).isNotNaN().isGreaterThan(100);
        hear(1, Air.channel(4, 5, 46));
        assertThat(leak(Air.channel(4, 5, 46))).isLessThan(1);
    }

    @Test
    void withoutWhiteningNothingIsRemembered() {
        noise = new NoiseEstimator(plan.kernel(), 4, FRAME.quiet(), false);
        hear(5);
        hear(1, FIRST);
        hear(1);
        assertThat(noise.covariance().hasInterferer()).isFalse();
    }
}
