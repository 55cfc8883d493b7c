package org.twrelay.solver;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;

/**
 * The relay's matrix A, kept as an M×2 factor times a 2×M one, or as a multiple of the identity. One thread owns it
 * at a time.
 */
public final class RelayMatrix {
    private final int antennas;
    /** Row-major and interleaved, M×2. */
    final double[] left;
    /** Row-major and interleaved, 2×M. */
    final double[] right;

    private double identityGain;

    RelayMatrix(int antennas) {
        this.antennas = antennas;
        left = new double[4 * antennas];
        right = new double[4 * antennas];
    }

    public int antennas() {
        return antennas;
    }

    /** The c of A = c·I, or 0 where A is {@link #left} times {@link #right}. */
    public double identityGain() {
        return identityGain;
    }

    /** The M×2 factor, row-major and interleaved: the matrix's own array, not a copy. */
    public double[] left() {
        return left;
    }

    /** The 2×M factor, row-major and interleaved: the matrix's own array, not a copy. */
    public double[] right() {
        return right;
    }

    /** Allocates the full M×M matrix. */
    public ZMatrixRMaj toDense() {
        return multiplyOut(left, right, identityGain);
    }

    /** The full matrix for factors that were copied out of a relay matrix. */
    public static ZMatrixRMaj multiplyOut(double[] left, double[] right, double identityGain) {
        int antennas = left.length / 4;
        ZMatrixRMaj dense = new ZMatrixRMaj(antennas, antennas);
        CommonOps_ZDRM.mult(new ZMatrixRMaj(antennas, 2, true, left), new ZMatrixRMaj(2, antennas, true, right), dense);
        for (int m = 0; m < antennas; m++) {
            dense.setReal(m, m, dense.getReal(m, m) + identityGain);
        }
        return dense;
    }

    void markFactored() {
        identityGain = 0;
    }

    void setIdentity(double gain) {
        Arrays.fill(left, 0);
        Arrays.fill(right, 0);
        identityGain = gain;
    }
}
