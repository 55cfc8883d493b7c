package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.DoubleStream;
import org.ejml.data.ZMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.dsp.ComplexVectors;

class LinkBudgetTest {
    /** Loads the other link first, as nothing of it may stay. */
    private static LinkBudget budget(Scene scene, int terminal) {
        return new LinkBudget(scene.plan)
                .load(scene.channels, scene.weights, 1 - terminal)
                .load(scene.channels, scene.weights, terminal);
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 1", "5, 0", "5, 1"})
    void thePowersAreTheModelsOverTheBand(int taps, int terminal) {
        Scene scene = new Scene(3, new RelayOptions().taps(taps)).multipath(0.6).design();
        LinkBudget budget = budget(scene, terminal);
        assertThat(budget.wanted())
                .isCloseTo(scene.overBand(k -> scene.heard(1 - terminal, terminal, k)), withinPercentage(0.01));
        assertThat(budget.echo())
                .isCloseTo(scene.overBand(k -> scene.heard(terminal, terminal, k)), withinPercentage(0.01));
        assertThat(budget.relayNoise())
                .isCloseTo(scene.overBand(k -> scene.relayNoiseAt(terminal, k)), withinPercentage(0.01));
    }

    @Test
    void eachChainsDistortionIsANoiseAsStrongAsWhatPassesIt() {
        Scene scene = new Scene(3, new RelayOptions()).design();
        double[] g = scene.problem.downlink(0);
        double expected = 0;
        for (int i = 0; i < 2; i++) {
            double[] h = scene.problem.uplink(i);
            for (int m = 0; m < 3; m++) {
                double receiver = ComplexVectors.power(h, m) * ComplexVectors.power(Scene.row(g, scene.tap(0)), m);
                double transmitter =
                        ComplexVectors.power(Scene.column(scene.tap(0), h), m) * ComplexVectors.power(g, m);
                expected += scene.problem.power(i) * (receiver + transmitter);
            }
        }
        assertThat(budget(scene, 0).throughRelaysChains()).isCloseTo(expected, withinPercentage(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"0.01, 0", "0, 0.01", "0.004, 0.01"})
    void theScatterIsTheVarianceOfTheGainOverDrawsOfTheErrors(double uplinkError, double downlinkError) {
        Scene scene = new Scene(3, new RelayOptions()).design();
        ZMatrixRMaj a = scene.tap(0);
        double[] g = scene.problem.downlink(0);
        double[] h = scene.problem.uplink(1);
        double[] gain = gain(g, a, h);
        double variance = DoubleStream.generate(() -> ComplexVectors.distanceSquared(
                        gain, gain(disturbed(g, downlinkError, scene), a, disturbed(h, uplinkError, scene))))
                .limit(2000)
                .average()
                .orElseThrow();
        assertThat(budget(scene, 0).scatter(uplinkError, downlinkError))
                .isCloseTo(variance / ComplexVectors.energy(gain), withinPercentage(7));
    }

    private static double[] gain(double[] g, ZMatrixRMaj a, double[] h) {
        double[] sent = Scene.column(a, h);
        return new double[] {ComplexVectors.productRe(g, sent), ComplexVectors.productIm(g, sent)};
    }

    private static double[] disturbed(double[] channel, double error, Scene scene) {
        double[] moved = channel.clone();
        ComplexVectors.addScaled(scene.vector(), Math.sqrt(error * ComplexVectors.energy(channel) / 3), 0, moved);
        return moved;
    }
}
