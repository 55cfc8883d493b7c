package org.twrelay.internal.frontend;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.PowerIteration;

/**
 * The receivers' own noise within a covariance that may also hold interferers, by a test for a gap in its eigenvalues.
 * Receivers on one board share some noise too, but its eigenvalues fall smoothly. With one antenna the two cannot be
 * told apart.
 */
final class NoiseFloor {
    /** An eigenvalue twice the next one, the least that counts, has then pulled ahead of it by 2¹⁶. */
    private static final int ITERATIONS = 16;

    private final int antennas;
    private final ZMatrixRMaj rest;
    private final double[] direction;
    private final PowerIteration iteration;

    NoiseFloor(int antennas) {
        this.antennas = antennas;
        rest = new ZMatrixRMaj(antennas, antennas);
        direction = new double[2 * antennas];
        iteration = PowerIteration.of(rest);
    }

    /** The mean of the eigenvalues under the last gap that a source as loud as the floor would leave, or NaN. */
    double beneathInterferers(ZMatrixRMaj covariance, int samples) {
        if (!isCorrelated(covariance, samples)) {
            return Double.NaN;
        }
        rest.setTo(covariance);
        double total = ComplexMatrices.trace(rest);
        // The edge of the Marchenko-Pastur law, and two of its deviations.
        double spread = 1 + (Math.sqrt(antennas) + 2) / Math.sqrt(samples);
        double floor = Double.NaN;
        double previous = 0;
        for (int left = antennas; left > 0; left--) {
            double strongest = left == 1 ? total : removeStrongest();
            floor = previous > antennas * strongest ? total / left : floor;
            if (left < antennas && !(strongest > 2 * spread * spread * (total - strongest) / (left - 1))) {
                break;
            }
            total -= strongest;
            previous = strongest;
        }
        return floor;
    }

    /** In independent noise the sum is a gamma variable of one unit a pair, which passes this under once in 10⁷. */
    private boolean isCorrelated(ZMatrixRMaj covariance, int samples) {
        double coherence = 0;
        for (int j = 0; j < antennas; j++) {
            for (int k = 0; k < j; k++) {
                coherence += ComplexVectors.power(covariance.data, j * antennas + k)
                        / (covariance.getReal(j, j) * covariance.getReal(k, k));
            }
        }
        double pairs = antennas * (antennas - 1) / 2.0;
        return coherence * samples > pairs + 6 * Math.sqrt(pairs) + 12;
    }

    private double removeStrongest() {
        iteration.runFromLargestDiagonal(rest, direction, ITERATIONS);
        return iteration.deflate(rest);
    }
}
