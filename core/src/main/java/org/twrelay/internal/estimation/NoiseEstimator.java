package org.twrelay.internal.estimation;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.decompose.TriangularSolver_ZDRM;
import org.ejml.dense.row.decompose.chol.CholeskyDecompositionInner_ZDRM;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;

/** The relay's noise covariance N = L·Lᴴ, averaged over the quiet windows of recent frames. */
final class NoiseEstimator {
    private static final int AVERAGED_FRAMES = 16;
    /** A change of this factor is a new situation, such as an interferer, and restarts the average. */
    private static final double JUMP = 4;
    /** With fewer samples an antenna than this, the terms off the diagonal are mostly chance. */
    private static final int SAMPLES_PER_ANTENNA = 6;
    /** Keeps N invertible, at a level under what single precision resolves. */
    private static final double LOADING = 1e-6;
    /** -150 dBFS: the noise that a noiseless, made-up recording is taken to have. */
    private static final double FLOOR = 1e-15;

    /** N as it was last factored. */
    final ZMatrixRMaj covariance;

    final ZMatrixRMaj factor;

    private final int antennas;
    private final boolean whiten;
    private final int start;
    private final int length;
    private final int framesPerUpdate;
    private final Kernel kernel;
    private final SampleBlock products;
    private final ZMatrixRMaj window;
    private final ZMatrixRMaj average;
    private final CholeskyDecompositionInner_ZDRM cholesky = new CholeskyDecompositionInner_ZDRM(true);
    private final NoiseFloor floor;
    private double floorPower = Double.NaN;
    private int averaged;
    private int framesToSkip;
    private boolean full;

    NoiseEstimator(Kernel kernel, int antennas, Frame.Window quiet, boolean whiten) {
        this.antennas = antennas;
        this.whiten = whiten;
        start = quiet.start();
        length = quiet.length();
        // Factoring costs M³, so a large array does it less often, and its cost a frame stays linear in M.
        framesPerUpdate = Math.max(1, antennas * antennas / 64);
        this.kernel = kernel;
        products = new SampleBlock(antennas, antennas, SampleFormat.CF32);
        window = new ZMatrixRMaj(antennas, antennas);
        average = new ZMatrixRMaj(antennas, antennas);
        covariance = new ZMatrixRMaj(antennas, antennas);
        factor = new ZMatrixRMaj(antennas, antennas);
        floor = new NoiseFloor(antennas);
        // Sizes EJML's work space before the stages run.
        CommonOps_ZDRM.setIdentity(factor);
        cholesky.decompose(factor);
    }

    void update(SampleBlock preamble) {
        if (averaged == AVERAGED_FRAMES && --framesToSkip > 0) {
            return;
        }
        framesToSkip = framesPerUpdate;
        measure(preamble);
        floorPower = Double.NaN;
        double ratio = trace(window) / trace(average);
        averaged = ratio < JUMP && ratio > 1 / JUMP ? Math.min(averaged + 1, AVERAGED_FRAMES) : 1;
        double weight = 1.0 / averaged;
        for (int j = 0; j < average.data.length; j++) {
            average.data[j] = (1 - weight) * average.data[j] + weight * window.data[j];
        }
        full = whiten && averaged * length >= SAMPLES_PER_ANTENNA * antennas;
        if (!factorise()) {
            full = false;
            factorise();
        }
    }

    /** Replaces x by N⁻¹·x. */
    void solve(double[] x) {
        TriangularSolver_ZDRM.solveL_diagReal(factor.data, x, antennas);
        TriangularSolver_ZDRM.solveConjTranL_diagReal(factor.data, x, antennas);
    }

    double power(int antenna) {
        return average.getReal(antenna, antenna);
    }

    double meanPower() {
        return trace(covariance) / antennas;
    }

    /** The mean noise of the receivers themselves, without any interferer. */
    double floorPower() {
        if (Double.isNaN(floorPower)) {
            double own = floor.hasInterferer(average, averaged * length)
                    ? floor.beneathInterferers(average, averaged * length)
                    : Double.NaN;
            floorPower = Double.isNaN(own) ? meanPower() : Math.max(own, LOADING * meanPower());
        }
        return floorPower;
    }

    /** vᴴ·N·v, as |Lᴴ·v|². */
    double powerAlong(double[] v) {
        double[] l = factor.data;
        double sum = 0;
        for (int j = 0; j < antennas; j++) {
            double re = 0;
            double im = 0;
            for (int m = j, at = 2 * (j * antennas + j); m < antennas; m++, at += 2 * antennas) {
                re += l[at] * v[2 * m] + l[at + 1] * v[2 * m + 1];
                im += l[at] * v[2 * m + 1] - l[at + 1] * v[2 * m];
            }
            sum += re * re + im * im;
        }
        return sum;
    }

    /** The largest whitened power that noise alone shows in a window: the edge of the Marchenko-Pastur law. */
    double chanceLevel(int windowSamples) {
        double spread = 1 + Math.sqrt((double) antennas / windowSamples);
        double doubt = 1 - Math.sqrt((full ? antennas : 1.0) / (averaged * length));
        return spread * spread / (doubt * doubt);
    }

    private void measure(SampleBlock preamble) {
        kernel.project(preamble, preamble, start, length, products);
        for (int j = 0; j < antennas; j++) {
            for (int m = 0; m < antennas; m++) {
                window.set(m, j, products.re(m, j) / length, m == j ? 0 : products.im(m, j) / length);
            }
        }
    }

    private static double trace(ZMatrixRMaj matrix) {
        double sum = 0;
        for (int m = 0; m < matrix.numRows; m++) {
            sum += matrix.getReal(m, m);
        }
        return sum;
    }

    private boolean factorise() {
        double mean = trace(average) / antennas;
        if (full) {
            covariance.setTo(average);
        } else {
            covariance.zero();
        }
        for (int m = 0; m < antennas; m++) {
            covariance.set(m, m, (whiten ? power(m) : mean) + LOADING * mean + FLOOR, 0);
        }
        factor.setTo(covariance);
        return cholesky.decompose(factor);
    }
}
