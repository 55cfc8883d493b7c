package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.WeightSource;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Status;

/** Weights from earlier channels, as one matrix and as a filter, against the system model on the present ones. */
@ParameterizedClass
@ValueSource(ints = {1, 9})
class GivenBeamformerTest {
    @Parameter
    int taps;

    private Scene scene;
    private WeightsCopy earlier;

    @BeforeEach
    void designAndMoveOn() {
        scene = new Scene(3, new RelayOptions().taps(taps)).multipath(0.3).design();
        earlier = WeightsCopy.of(scene.weights);
        scene.multipath(0.3);
    }

    private BeamWeights give(WeightSource.Weights given, PowerLimit limit) {
        GivenBeamformer beamformer = new GivenBeamformer(BandBeamformer.of(scene.plan), time -> given, limit);
        beamformer.moveTo(0);
        beamformer.design(scene.channels, scene.problem, scene.weights);
        return scene.weights;
    }

    @Test
    void theyStayAsTheyAreAndAreJudgedAnew() {
        BeamWeights weights = give(new WeightSource.Weights(earlier.status(), earlier.taps()), PowerLimit.NONE);
        assertThat(WeightsCopy.of(weights).taps().stream().map(tap -> tap.data))
                .containsExactlyElementsOf(
                        earlier.taps().stream().map(tap -> tap.data).toList());
        assertThat(weights.status()).isEqualTo(Status.SHORT);
        assertThat(weights.power()).isCloseTo(scene.antennaPowers().sum(), withinPercentage(0.01));
        assertThat(weights.sinr(0)).isCloseTo(scene.sinr(0), withinPercentage(0.01));
        assertThat(weights.sinr(1)).isCloseTo(scene.sinr(1), withinPercentage(0.01));

        double[] g = scene.vector();
        double[] product = new double[g.length];
        weights.response(0).row(g, product);
        assertThat(product).containsExactly(Scene.row(g, scene.matrixAt(0)), within(1e-6));
        weights.response(0).column(g, product);
        assertThat(product).containsExactly(Scene.column(scene.matrixAt(0), g), within(1e-6));
    }

    @Test
    void theyAreHeldToTheLimitOnThePresentChannels() {
        WeightSource.Weights given = new WeightSource.Weights(earlier.status(), earlier.taps());
        double most = give(given, PowerLimit.NONE).power() / 2;
        assertThat(give(given, PowerLimit.ofTotal(most)).status()).isEqualTo(Status.LIMITED);
        assertThat(scene.antennaPowers().sum()).isCloseTo(most, withinPercentage(0.01));
        assertThat(give(given, new PowerLimit(most, most, true)).status()).isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void noneOrTooFewLeaveTheRelaySilent() {
        assertThat(give(WeightSource.Weights.NONE, PowerLimit.NONE).status()).isEqualTo(Status.FAILED);
        WeightSource.Weights few =
                new WeightSource.Weights(Status.FEASIBLE, earlier.taps().subList(1, taps));
        assertThat(give(few, PowerLimit.NONE).status()).isEqualTo(Status.FAILED);
    }
}
