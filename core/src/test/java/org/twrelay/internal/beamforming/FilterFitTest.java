package org.twrelay.internal.beamforming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.twrelay.RelayOptions;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.plan.Band;

class FilterFitTest {
    private final Scene scene = new Scene(2, new RelayOptions().taps(9));
    private final Band band = scene.plan.band();
    private final DenseResponse[] responses = scene.weights.responses;

    private static double[] entries(DenseResponse response) {
        return response.matrix().data.clone();
    }

    private void fit() {
        new FilterFit(scene.plan).fit(responses, scene.weights.taps);
    }

    @Test
    void aResponseThatTheTapsCanFollowIsKeptToAPercent() {
        for (int m = 0; m < 2; m++) {
            double[] row = scene.twoPaths(band.frequencies(), 0.7);
            for (int k = 0; k < band.points(); k++) {
                System.arraycopy(row, 4 * k, responses[k].matrix().data, 4 * m, 4);
            }
        }
        double[][] asked = Arrays.stream(responses).map(FilterFitTest::entries).toArray(double[][]::new);
        fit();
        assertThat(scene.overBand(k -> ComplexVectors.distanceSquared(scene.matrixAt(k).data, asked[k])))
                .isLessThan(1e-4 * scene.overBand(k -> ComplexVectors.energy(asked[k])));
    }

    @Test
    void aRaggedResponseIsReplacedByItsRidgeRegression() {
        for (int row = 0; row < 2 * responses.length; row++) {
            System.arraycopy(scene.vector(), 0, responses[row / 2].matrix().data, 4 * (row % 2), 4);
        }
        double[][] asked = Arrays.stream(responses).map(FilterFitTest::entries).toArray(double[][]::new);
        fit();
        for (int k = 0; k < band.points(); k++) {
            assertThat(entries(responses[k])).containsExactly(scene.matrixAt(k).data, within(1e-5));
        }
        // The normal equations: what is left over, as each tap sees it, is that tap times a loading of -27 dB.
        for (int lag = -4; lag <= 4; lag++) {
            double[] gradient = scene.tap(lag).data;
            ComplexVectors.scale(gradient, 2e-3);
            for (int k = 0; k < band.points(); k++) {
                double[] error = entries(responses[k]);
                ComplexVectors.addScaled(asked[k], -1, 0, error);
                ComplexVectors.rotate(error, 2 * Math.PI * band.frequency(k) * lag);
                ComplexVectors.addScaled(error, band.weight(k), 0, gradient);
            }
            assertThat(gradient).containsExactly(new double[8], within(1e-5));
        }
    }
}
