package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;

import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.RelayOptions;
import org.twrelay.solver.Method;
import org.twrelay.solver.Status;

class WeightsCopyTest {
    @ParameterizedTest
    @CsvSource({"1, EXACT", "1, DIRECT", "5, EXACT"})
    void weightsComeWholeThroughTheBytesThatTheyAskFor(int taps, Method method) {
        Scene scene = new Scene(3, new RelayOptions().targetsDb(3, 6).taps(taps).solver(method, 32))
                .multipath(0.3)
                .design();
        BeamWeights weights = scene.weights;
        UnsafeBuffer bytes = new UnsafeBuffer(new byte[24 + WeightsCopy.packedBytes(weights)]);
        WeightsCopy.pack(weights, bytes, 24);
        WeightsCopy copy = WeightsCopy.unpack(bytes, 24);

        assertThat(copy.status()).isEqualTo(weights.status());
        assertThat(copy.power()).isEqualTo(weights.power());
        assertThat(copy.sinrs()).containsExactly(weights.sinr(0), weights.sinr(1));
        assertThat(copy.sinrLimits()).containsExactly(weights.sinrLimit(0), weights.sinrLimit(1));
        assertThat(copy.isFilter()).isEqualTo(taps > 1);
        assertThat(copy.taps()).hasSize(taps);
        for (int l = 0; l < taps; l++) {
            assertThat(copy.taps().get(l).data).isEqualTo(scene.tap(copy.firstTap() + l).data);
        }
    }

    @Test
    void aSolutionIsOneTapWithNoDelay() {
        Scene scene = new Scene(3, new RelayOptions()).design();
        WeightsCopy copy = WeightsCopy.of(scene.weights.solution());
        assertThat(copy.firstTap()).isZero();
        assertThat(copy.taps()).singleElement().extracting(tap -> tap.data).isEqualTo(scene.tap(0).data);
        assertThat(copy.lowerBound())
                .isEqualTo(WeightsCopy.of(scene.weights).lowerBound())
                .isNotNaN()
                .isPositive();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void thereAreNoTapsWithoutWeights(int taps) {
        Scene scene = new Scene(3, new RelayOptions().taps(taps).maxPower(1e-9, true)).design();
        assertThat(WeightsCopy.of(scene.weights).status()).isEqualTo(Status.INFEASIBLE);
        assertThat(WeightsCopy.of(scene.weights).taps()).isEmpty();
    }
}
