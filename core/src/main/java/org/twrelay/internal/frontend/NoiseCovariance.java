package org.twrelay.internal.frontend;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.decompose.TriangularSolver_ZDRM;
import org.ejml.dense.row.decompose.chol.CholeskyDecompositionInner_ZDRM;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.kernel.Kernel;

/** The covariance N = L·Lᴴ of the relay's noise and interference, with its Cholesky factor. One thread owns it. */
public final class NoiseCovariance {
    /** Diagonal loading of -60 dB keeps N invertible, at about the rounding of the floats that it is summed in. */
    static final double LOADING = 1e-6;

    /** -150 dBFS, under a 24-bit converter's rounding: the noise that a made-up recording is taken to have. */
    private static final double FLOOR = 1e-15;

    /** By Reed, Mallett and Brennan's rule, a beam from six samples an antenna loses under 0.8 dB. */
    private static final int SAMPLES_PER_ANTENNA = 6;

    /** The variance inflation factor of noise that is nine tenths shared, which no board's crosstalk comes to. */
    private static final double INTERFERER_INFLATION = 10;

    private final int antennas;
    private final ZMatrixRMaj covariance;
    private final ZMatrixRMaj factor;
    private final CholeskyDecompositionInner_ZDRM cholesky = new CholeskyDecompositionInner_ZDRM(true);
    /** N⁻¹ a column at a time, worked out when it is first needed. */
    private final double[][] inverse;

    private boolean inverted;
    private NoiseCovariance withBursts = this;
    private int samples;
    private boolean full;

    public NoiseCovariance(int antennas) {
        this.antennas = antennas;
        covariance = new ZMatrixRMaj(antennas, antennas);
        inverse = new double[antennas][2 * antennas];
        factor = CommonOps_ZDRM.identity(antennas);
        // Sizes EJML's work space before the stages run.
        cholesky.decompose(factor);
    }

    /** Takes a mean of y·yᴴ. Of too few samples only the diagonal is kept, and without whitening only its mean. */
    public void set(ZMatrixRMaj measured, int measuredSamples, boolean whiten) {
        samples = measuredSamples;
        inverted = false;
        full = whiten && samples >= SAMPLES_PER_ANTENNA * antennas;
        if (!factorise(measured, whiten)) {
            full = false;
            factorise(measured, whiten);
        }
    }

    /** What a beam has to reckon with: this, and the bursts that have been heard besides. It is this itself if none. */
    public NoiseCovariance withBursts() {
        return withBursts;
    }

    void setWithBursts(NoiseCovariance covariance) {
        withBursts = covariance;
    }

    /** L itself, not a copy, in its lower triangle. What stands above the diagonal is not part of it. */
    public ZMatrixRMaj factor() {
        return factor;
    }

    /** Replaces x by N⁻¹·x. */
    public void solve(double[] x) {
        TriangularSolver_ZDRM.solveL_diagReal(factor.data, x, antennas);
        TriangularSolver_ZDRM.solveConjTranL_diagReal(factor.data, x, antennas);
    }

    public double power(int antenna) {
        return covariance.getReal(antenna, antenna);
    }

    /** Over all antennas. */
    public double totalPower() {
        return ComplexMatrices.trace(covariance);
    }

    /** vᴴ·N·v. */
    public double powerAlong(double[] v) {
        return ComplexMatrices.varianceThrough(factor.data, v, true);
    }

    /** The trace of N⁻¹·R, for the sums of y·yᴴ that {@link Kernel#project} makes: the energy after whitening. */
    public double whitenedEnergy(SampleBlock products) {
        invert();
        double sum = 0;
        for (int j = 0; j < antennas; j++) {
            for (int m = 0; m < antennas; m++) {
                sum += inverse[j][2 * m] * products.re(m, j) + inverse[j][2 * m + 1] * products.im(m, j);
            }
        }
        return sum;
    }

    /** The trace of N⁻¹·R. */
    public double whitenedPower(ZMatrixRMaj r) {
        invert();
        double sum = 0;
        for (int j = 0; j < antennas; j++) {
            for (int m = 0; m < antennas; m++) {
                sum += inverse[j][2 * m] * r.getReal(m, j) + inverse[j][2 * m + 1] * r.getImag(m, j);
            }
        }
        return sum;
    }

    /** Whether there are bursts, or most of an antenna's noise is heard by the others too, whatever their gains. */
    public boolean hasInterferer() {
        invert();
        double inflation = 0;
        for (int m = 0; m < antennas; m++) {
            inflation += power(m) * inverse[m][2 * m] / antennas;
        }
        return withBursts != this || inflation > INTERFERER_INFLATION;
    }

    /** The largest whitened power that noise alone shows in a window: the edge of the Marchenko-Pastur law. */
    public double chanceLevel(int windowSamples) {
        double spread = 1 + Math.sqrt((double) antennas / windowSamples);
        double doubt = 1 - Math.sqrt((full ? antennas : 1.0) / samples);
        return spread * spread / (doubt * doubt);
    }

    private void invert() {
        for (int j = 0; j < antennas && !inverted; j++) {
            Arrays.fill(inverse[j], 0);
            inverse[j][2 * j] = 1;
            solve(inverse[j]);
        }
        inverted = true;
    }

    private boolean factorise(ZMatrixRMaj measured, boolean whiten) {
        double mean = ComplexMatrices.trace(measured) / antennas;
        if (full) {
            covariance.setTo(measured);
        } else {
            covariance.zero();
        }
        for (int m = 0; m < antennas; m++) {
            covariance.set(m, m, (whiten ? measured.getReal(m, m) : mean) + LOADING * mean + FLOOR, 0);
        }
        factor.setTo(covariance);
        return cholesky.decompose(factor);
    }
}
