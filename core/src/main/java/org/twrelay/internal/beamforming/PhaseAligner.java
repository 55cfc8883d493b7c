package org.twrelay.internal.beamforming;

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
        double correlation = ComplexVectors.correlation(problem.downlink(0), problem.downlink(1));
        double share = HALF_WAY * (1 - correlation) / (HALF_WAY * (1 - correlation) + correlation);
        for (int i = 0; i < 2 && share > 1e-3; i++) {
            double offRe = gains[2 * i] * re + gains[2 * i + 1] * im;
            double offIm = gains[2 * i + 1] * re - gains[2 * i] * im;
            turnRow(a, problem, i, 1 - share + share * offRe, -share * offIm);
        }
        a.scale(re, -im);
    }

    /**
     * Turns what one terminal hears by this number's phase, along the part of its downlink that the other does not
     * hear.
     */
    private void turnRow(DenseResponse a, Problem problem, int terminal, double re, double im) {
        double[] other = problem.downlink(1 - terminal);
        ComplexVectors.copy(problem.downlink(terminal), across);
        ComplexVectors.removeAlong(other, across);
        double length = Math.sqrt(re * re + im * im);
        double perGain = 1 / ComplexVectors.energy(across);
        ComplexVectors.scale(rows[terminal], perGain * (re / length - 1), perGain * im / length);
        for (int m = 0; m < a.rows.length; m++) {
            ComplexVectors.addScaled(rows[terminal], across[2 * m], -across[2 * m + 1], a.rows[m]);
        }
    }
}
