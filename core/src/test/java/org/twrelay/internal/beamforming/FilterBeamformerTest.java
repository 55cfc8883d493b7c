package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Method;
import org.twrelay.solver.Status;

/** Every figure is held against the Fourier transform of the taps themselves. */
class FilterBeamformerTest {
    private final RelayOptions options = new RelayOptions().taps(17).targetsDb(8, 12);

    private static double excessDb(Scene scene, int terminal) {
        return Decibels.of(scene.sinr(terminal) / (Scene.MATCHED_GAIN * scene.problem.target(terminal)));
    }

    private static void assertMeetsItsAims(Scene scene) {
        assertThat(scene.weights.status()).isEqualTo(Status.FEASIBLE);
        assertThat(Math.min(excessDb(scene, 0), excessDb(scene, 1))).isCloseTo(0, within(0.01));
    }

    private static Scene reciprocal(Scene scene) {
        for (int k = 0; k < scene.plan.band().points(); k++) {
            ComplexVectors.copy(scene.channels.uplink(0, k), scene.channels.downlink(0, k));
            ComplexVectors.copy(scene.channels.uplink(1, k), scene.channels.downlink(1, k));
        }
        return scene;
    }

    /** Both terminals' downlinks lose 26 dB around a tenth of the rate. */
    private static Scene notched(Scene scene) {
        for (int k = 0; k < scene.plan.band().points(); k++) {
            double gain = Math.abs(scene.plan.band().frequency(k) - 0.1) < 0.012 ? 0.05 : 1;
            ComplexVectors.scale(scene.channels.downlink(0, k), gain);
            ComplexVectors.scale(scene.channels.downlink(1, k), gain);
        }
        return scene;
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.3, 0.8})
    void itMeetsBothAimsThroughMultipathWithLittleToSpare(double secondPath) {
        Scene scene = new Scene(3, options);
        for (int draw = 0; draw < 4; draw++) {
            assertMeetsItsAims(scene.multipath(secondPath).design());
            assertThat(Math.max(excessDb(scene, 0), excessDb(scene, 1))).isLessThan(0.6);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 5})
    void aFilterTooShortForThePathsStillMeetsBothAims(int taps) {
        assertMeetsItsAims(new Scene(3, options.taps(taps)).multipath(0.5).design());
    }

    @ParameterizedTest
    @CsvSource({"1e3, false, FEASIBLE", "1e-4, false, LIMITED", "1e-4, true, INFEASIBLE"})
    void theSolutionThatAListenerSeesHasTheFiltersOwnStatus(double maxPower, boolean mute, Status status) {
        Scene scene = new Scene(3, new RelayOptions().taps(9).maxPower(maxPower, mute))
                .multipath(0.5)
                .design();
        assertThat(scene.weights.status()).isEqualTo(status);
        assertThat(scene.weights.solution().status()).isEqualTo(status);
    }

    @Test
    void whatItClaimsIsWhatItsTapsDo() {
        Scene scene = new Scene(3, options.taps(5).echoResidualsDb(-20, -25))
                .multipath(0.8)
                .design()
                .design();
        assertThat(scene.weights.power()).isCloseTo(scene.antennaPowers().sum(), withinPercentage(0.01));
        assertThat(scene.weights.sinr(0)).isCloseTo(scene.sinr(0), withinPercentage(0.01));
        assertThat(scene.weights.sinr(1)).isCloseTo(scene.sinr(1), withinPercentage(0.01));
        assertThat(scene.weights.spectrum().frequencies().toArray())
                .isEqualTo(scene.plan.band().frequencies());
        double[] x = scene.vector();
        double[] product = new double[6];
        scene.weights.response(7).column(x, product);
        assertThat(product).containsExactly(Scene.column(scene.matrixAt(7), x), within(1e-6));
    }

    @Test
    void onFlatReciprocalChannelsItCostsWhatOneMatrixDoes() {
        Scene filter = reciprocal(new Scene(3, options)).design();
        Scene matrix = reciprocal(new Scene(3, options.taps(1))).design();
        assertThat(filter.weights.power()).isCloseTo(matrix.weights.power(), withinPercentage(3));
        assertThat(filter.weights.fellBack()).isFalse();
        for (int i = 0; i < 2; i++) {
            assertThat(filter.weights.sinrLimit(i)).isCloseTo(matrix.weights.sinrLimit(i), withinPercentage(1e-6));
        }
    }

    @Test
    void itsOneSolutionIsThatOfTheMiddleOfTheBand() {
        Scene scene = new Scene(3, options).multipath(0.8).design();
        double[] row = Scene.row(
                scene.problem.downlink(0), scene.weights.solution().matrix().toDense());
        double sinr = scene.problem.power(1)
                * ComplexVectors.productPower(row, scene.problem.uplink(1))
                / (Scene.RELAY_NOISE * ComplexVectors.energy(row) + scene.problem.terminalNoise(0));
        assertThat(scene.weights.solution().sinr(0)).isNotNaN().isPositive().isCloseTo(sinr, withinPercentage(1e-6));
    }

    @Test
    void atTheTotalLimitBothLinksFallShortAlike() {
        Scene scene = new Scene(3, options.maxPower(2e-3, false)).multipath(0.8).design();
        assertThat(scene.weights.status()).isEqualTo(Status.LIMITED);
        assertThat(scene.antennaPowers().sum()).isCloseTo(2e-3, withinPercentage(0.01));
        assertThat(excessDb(scene, 0)).isLessThan(-3).isCloseTo(excessDb(scene, 1), within(0.5));
    }

    @Test
    void theLoudestAntennaKeepsToItsOwnLimit() {
        Scene scene =
                new Scene(3, options.asIfOnAir().backoffDb(30)).multipath(0.5).design();
        assertThat(scene.weights.status()).isEqualTo(Status.LIMITED);
        assertThat(scene.antennaPowers().max().orElseThrow()).isCloseTo(1e-3, withinPercentage(0.01));
        assertThat(scene.antennaPowers().sum()).isLessThan(2.8e-3);
    }

    @Test
    void aLimitThatIsNotReachedChangesNothing() {
        Scene free = new Scene(3, options).multipath(0.8).design();
        Scene limited = new Scene(3, options.maxPower(2 * free.weights.power(), false))
                .multipath(0.8)
                .design();
        assertThat(limited.weights.taps()).isEqualTo(free.weights.taps());
    }

    @Test
    void aLimitThatMutesLeavesNoWeights() {
        Scene scene = new Scene(3, options.maxPower(2e-3, true)).design();
        assertThat(scene.weights.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(scene.weights.power()).isZero();
    }

    @Test
    void aNotchGetsAboutSixDecibelsMoreThanTheRestAndNoMore() {
        Scene scene = notched(new Scene(2, options.taps(65).targetsDb(3, 3))).design();
        double[] powers = scene.weights.spectrum().powers().sorted().toArray();
        assertThat(Decibels.of(powers[powers.length - 1] / powers[powers.length / 2]))
                .isBetween(5.0, 8.5);
    }

    @Test
    void aFrequencyThatTheUplinkCannotCarryIsMadeUpForByTheRest() {
        Scene scene = new Scene(3, options.taps(33));
        for (int k = 0; k < scene.plan.band().points(); k++) {
            double gain = 1 - 0.92 * Math.exp(-Math.pow(scene.plan.band().frequency(k) / 0.03, 2));
            ComplexVectors.scale(scene.channels.uplink(0, k), gain);
            ComplexVectors.scale(scene.channels.uplink(1, k), gain);
        }
        assertMeetsItsAims(scene.design());
    }

    @ParameterizedTest
    @CsvSource({"60, 8", "8, 60"})
    void anAimBeyondTheUplinkIsNotClaimed(double firstDb, double secondDb) {
        assertThat(new Scene(3, options.targetsDb(firstDb, secondDb))
                        .design()
                        .weights
                        .status())
                .isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void aSolverWithAFixedShapeStillGivesAFilterForAimsBeyondIt() {
        options.solver(Method.DIRECT, 32).targetsDb(40, 40).maxPower(10, false);
        Scene scene = new Scene(3, options).design();
        assertThat(scene.weights.status()).isEqualTo(Status.LIMITED);
        assertThat(scene.sinr(0)).isNotNaN().isGreaterThan(10);
    }

    @Test
    void aChannelThatIsNotFiniteLeavesNothingOfTheFrameBefore() {
        Scene scene = new Scene(3, options).design();
        scene.channels.uplink(0, 3)[0] = Double.NaN;
        BeamWeights weights = scene.design().weights;
        assertThat(weights.status()).isEqualTo(Status.INVALID);
        assertThat(new double[] {weights.power(), weights.sinr(0), weights.sinr(1)})
                .containsOnly(0);
        assertThat(weights.spectrum().isEmpty()).isTrue();
    }
}
