package org.twrelay.internal.beamforming;

import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.solver.Problem;

/**
 * A solve leaves the phase of A open. This chooses it so that both wanted gains are real, which makes A smooth from one
 * frequency to the next and leaves the terminals little to equalise.
 *
 * <p>The two gains can differ in phase where the downlink is not the uplink. That difference is ill-determined where
 * the channels are near to orthogonal, and there it also costs next to nothing to take out, so there it is.
 */
final class PhaseAligner {
    /** Half is taken out at this ratio of the downlinks' parts along and across each other, as is usual at M = 4. */
    private static final double HALF_WAY = 0.3;

    private final double[][] rows;
    private final double[] across;
    private final double[] energies = new double[2];
    private final double[] gains = new double[4];

    PhaseAligner(int antennas) {
        rows = new double[2][2 * antennas];
        across = new double[2 * antennas];
    }

    void align(DenseResponse a, Problem problem) {
        for (int i = 0; i < 2; i++) {
            a.row(problem.downlink(i), rows[i]);
            double re = ComplexVectors.productRe(rows[i], problem.uplink(1 - i));
            double im = ComplexVectors.productIm(rows[i], problem.uplink(1 - i));
            double length = Math.sqrt(re * re + im * im) + Double.MIN_NORMAL;
            gains[2 * i] = re / length;
            gains[2 * i + 1] = im / length;
        }
        // The first gain counts for a little more, which decides between two that are opposed.
        double re = 1.001 * gains[0] + gains[2];
        double im = 1.001 * gains[1] + gains[3];
        double length = Math.sqrt(re * re + im * im) + Double.MIN_NORMAL;
        re /= length;
        im /= length;
        double[] first = problem.downlink(0);
        double[] second = problem.downlink(1);
        energies[0] = ComplexVectors.energy(first);
        energies[1] = ComplexVectors.energy(second);
        double innerRe = ComplexVectors.innerRe(second, first);
        double innerIm = ComplexVectors.innerIm(second, first);
        double correlation = ComplexVectors.squared(innerRe, innerIm) / (energies[0] * energies[1]);
        double share = HALF_WAY * (1 - correlation) / (HALF_WAY * (1 - correlation) + correlation);
        for (int i = 0; i < 2 && share > 1e-3; i++) {
            // What a terminal hears is turned along the part of its downlink that the other does not hear.
            double along = -1 / energies[1 - i];
            ComplexVectors.copy(problem.downlink(i), across);
            ComplexVectors.addScaled(
                    problem.downlink(1 - i), along * innerRe, along * (i == 0 ? innerIm : -innerIm), across);
            double turnRe = 1 - share + share * (gains[2 * i] * re + gains[2 * i + 1] * im);
            double turnIm = -share * (gains[2 * i + 1] * re - gains[2 * i] * im);
            double toUnit = 1 / Math.sqrt(turnRe * turnRe + turnIm * turnIm);
            double perGain = 1 / (energies[i] * (1 - correlation));
            ComplexMatrices.addOuterProduct(
                    across, rows[i], perGain * (toUnit * turnRe - 1), perGain * toUnit * turnIm, a.matrix().data);
        }
        a.scale(re, -im);
    }
}
