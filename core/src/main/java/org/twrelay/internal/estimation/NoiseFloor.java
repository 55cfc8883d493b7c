package org.twrelay.internal.estimation;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.internal.dsp.ComplexVectors;

/**
 * The receivers' own noise within a covariance that may also hold interferers. Receivers on one board share some noise
 * too, but its eigenvalues fall smoothly, where an interferer's leave a gap. With one antenna the two cannot be told
 * apart.
 */
final class NoiseFloor {
    private static final int ITERATIONS = 16;

    private final int antennas;
    private final ZMatrixRMaj rest;
    private final double[] direction;
    private final double[] product;

    NoiseFloor(int antennas) {
        this.antennas = antennas;
        rest = new ZMatrixRMaj(antennas, antennas);
        direction = new double[2 * antennas];
        product = new double[2 * antennas];
    }

    /**
     * Whether a covariance from this many samples correlates the antennas by more than chance does once in a million.
     */
    boolean hasInterferer(ZMatrixRMaj covariance, int samples) {
        double coherence = 0;
        for (int j = 0; j < antennas; j++) {
            for (int k = 0; k < j; k++) {
                coherence += ComplexVectors.squared(covariance.getReal(j, k), covariance.getImag(j, k))
                        / (covariance.getReal(j, j) * covariance.getReal(k, k));
            }
        }
        double pairs = antennas * (antennas - 1) / 2.0;
        return coherence * samples > pairs + 6 * Math.sqrt(pairs) + 12;
    }

    /** The mean of the eigenvalues under the last gap that a source as loud as the floor would leave, or NaN. */
    double beneathInterferers(ZMatrixRMaj covariance, int samples) {
        rest.setTo(covariance);
        double total = 0;
        for (int m = 0; m < antennas; m++) {
            total += rest.getReal(m, m);
        }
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

    /**
     * Power iteration from the loudest antenna. Taking R·v·(R·v)ᴴ/(vᴴ·R·v) away lowers the rank even where v has not
     * converged.
     */
    private double removeStrongest() {
        int loudest = 0;
        for (int m = 1; m < antennas; m++) {
            loudest = rest.getReal(m, m) > rest.getReal(loudest, loudest) ? m : loudest;
        }
        Arrays.fill(direction, 0);
        direction[2 * loudest] = 1;

        double value = 0;
        for (int k = 0; k < ITERATIONS; k++) {
            for (int j = 0; j < antennas; j++) {
                double re = 0;
                double im = 0;
                for (int m = 0, at = 2 * j * antennas; m < 2 * antennas; m += 2, at += 2) {
                    re += rest.data[at] * direction[m] - rest.data[at + 1] * direction[m + 1];
                    im += rest.data[at] * direction[m + 1] + rest.data[at + 1] * direction[m];
                }
                product[2 * j] = re;
                product[2 * j + 1] = im;
            }
            value = ComplexVectors.energy(product) / ComplexVectors.innerRe(direction, product);
            System.arraycopy(product, 0, direction, 0, product.length);
            ComplexVectors.scale(direction, 1 / Math.sqrt(ComplexVectors.energy(product)));
        }
        for (int j = 0, at = 0; j < 2 * antennas; j += 2) {
            for (int m = 0; m < 2 * antennas; m += 2, at += 2) {
                rest.data[at] -= value * (direction[j] * direction[m] + direction[j + 1] * direction[m + 1]);
                rest.data[at + 1] -= value * (direction[j + 1] * direction[m] - direction[j] * direction[m + 1]);
            }
        }
        return value;
    }
}
