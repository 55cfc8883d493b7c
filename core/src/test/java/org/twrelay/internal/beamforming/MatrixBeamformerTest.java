package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.solver.Method;
import org.twrelay.solver.Status;

class MatrixBeamformerTest {
    private final RelayOptions options = new RelayOptions().targetsDb(8, 12).echoResidualsDb(-25, -30);

    @Test
    void itMeetsBothAimsInTheModelAtTheLeastPower() {
        Scene scene = new Scene(4, options).design();
        assertThat(scene.weights.status()).isEqualTo(Status.OPTIMAL);
        assertThat(scene.weights.fellBack()).isFalse();
        assertThat(scene.weights.power())
                .isCloseTo(scene.antennaPowers().sum(), withinPercentage(1e-6))
                .isCloseTo(scene.weights.lowerBound, withinPercentage(1e-4));
        for (int i = 0; i < 2; i++) {
            assertThat(scene.weights.sinr(i))
                    .isCloseTo(scene.sinr(i), withinPercentage(1e-6))
                    .isCloseTo(Scene.MATCHED_GAIN * scene.problem.target(i), withinPercentage(1e-3));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLinksLimitIsItsPartnersSnrAtTheRelay(boolean designing) {
        Scene scene = new Scene(4, new RelayOptions());
        if (designing) {
            scene.design();
        } else {
            BandBeamformer.of(scene.plan).findLimits(scene.channels, scene.problem, scene.weights);
        }
        for (int i = 0; i < 2; i++) {
            double snr = scene.problem.power(i) * ComplexVectors.energy(scene.problem.uplink(i)) / Scene.RELAY_NOISE;
            assertThat(scene.weights.sinrLimit(1 - i)).isCloseTo(Scene.MATCHED_GAIN * snr, withinPercentage(1e-6));
        }
    }

    @Test
    void itKeepsToThePowerLimit() {
        Scene scene = new Scene(4, options.maxPower(1e-3, false)).design();
        assertThat(scene.weights.status()).isEqualTo(Status.LIMITED);
        assertThat(scene.antennaPowers().sum()).isBetween(0.95e-3, 1e-3);
    }

    @Test
    void itSaysWhenTheExactSolverStoodIn() {
        Scene scene = new Scene(1, new RelayOptions().targetsDb(0, 0).solver(Method.HOMOTOPY, 32)).design();
        assertThat(scene.weights.fellBack()).isTrue();
    }
}
