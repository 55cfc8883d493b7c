package org.twrelay.solver;

import org.twrelay.internal.dsp.ComplexVectors;

/**
 * An orthonormal basis for the span of two channels in which both are real: up to its length and a phase, the first
 * is (a, b) and the second (a, -b). The paper's r is b / a.
 */
final class PairBasis {
    /** Below this b, the difference of the two channels is rounding error. */
    private static final double PARALLEL = 1e-12;
    /** Below this b, rounding has tilted the second vector towards the first by more than 1e-13. */
    private static final double NEARLY_PARALLEL = 1e-3;

    /** Up to this correlation, 1 - ρ has all but a few bits of its digits. */
    private static final double ALIKE = 0.95;

    final double[] first;
    final double[] second;
    final double[] energy = new double[2];
    double a;
    double b;
    /** The channels' correlation a² - b², kept apart because that difference loses its digits near 0. */
    double rho;

    /** The channels, and the factors that give both unit length and a real inner product. */
    private double[] x;

    private double[] y;
    private double xScale;
    private double turnRe;
    private double turnIm;
    private boolean written;

    PairBasis(int antennas) {
        first = new double[2 * antennas];
        second = new double[2 * antennas];
        x = first;
        y = second;
    }

    /** Returns false where a channel is zero or not finite. Both must stay as they are until {@link #writeVectors}. */
    boolean span(double[] x, double[] y) {
        double xx = 0;
        double yy = 0;
        double xyRe = 0;
        double xyIm = 0;
        for (int j = 0; j < x.length; j += 2) {
            xx += ComplexVectors.squared(x[j], x[j + 1]);
            yy += ComplexVectors.squared(y[j], y[j + 1]);
            xyRe += x[j] * y[j] + x[j + 1] * y[j + 1];
            xyIm += x[j] * y[j + 1] - x[j + 1] * y[j];
        }
        energy[0] = xx;
        energy[1] = yy;
        if (!ReducedProblem.isUsable(energy[0]) || !ReducedProblem.isUsable(energy[1])) {
            return false;
        }
        this.x = x;
        this.y = y;
        xScale = 1 / Math.sqrt(xx);
        double yScale = 1 / Math.sqrt(yy);
        double innerRe = xyRe * xScale * yScale;
        double innerIm = xyIm * xScale * yScale;
        rho = Math.sqrt(innerRe * innerRe + innerIm * innerIm);
        turnRe = rho > 1e-100 ? innerRe * (yScale / rho) : yScale;
        turnIm = rho > 1e-100 ? -innerIm * (yScale / rho) : 0;
        a = Math.sqrt(0.5 + 0.5 * rho);
        written = rho > ALIKE;
        if (written) {
            // From the difference itself, since 1 - rho has lost its digits.
            write(1);
            b = 0.5 * Math.sqrt(ComplexVectors.energy(second));
            if (b < NEARLY_PARALLEL) {
                straightenSecond();
            }
            ComplexVectors.scale(second, b == 0 ? 0 : 0.5 / b);
        } else {
            b = Math.sqrt(0.5 - 0.5 * rho);
        }
        return true;
    }

    /** Fills {@link #first} and {@link #second}, which only a matrix needs, and the search for it does not. */
    void writeVectors() {
        if (!written) {
            written = true;
            write(0.5 / b);
        }
    }

    private void write(double differenceScale) {
        double sumScale = 0.5 / a;
        for (int j = 0; j < first.length; j += 2) {
            double xRe = x[j] * xScale;
            double xIm = x[j + 1] * xScale;
            double yRe = y[j] * turnRe - y[j + 1] * turnIm;
            double yIm = y[j] * turnIm + y[j + 1] * turnRe;
            first[j] = (xRe + yRe) * sumScale;
            first[j + 1] = (xIm + yIm) * sumScale;
            second[j] = (xRe - yRe) * differenceScale;
            second[j + 1] = (xIm - yIm) * differenceScale;
        }
    }

    /** 1 - ρ², with all its digits. */
    double sigma() {
        return 4 * a * a * b * b;
    }

    private void straightenSecond() {
        double re = ComplexVectors.innerRe(first, second);
        double im = ComplexVectors.innerIm(first, second);
        for (int j = 0; j < first.length; j += 2) {
            second[j] -= re * first[j] - im * first[j + 1];
            second[j + 1] -= re * first[j + 1] + im * first[j];
        }
        double length = 0.5 * Math.sqrt(ComplexVectors.energy(second));
        b = length < PARALLEL ? 0 : length;
    }
}
