package org.twrelay.solver;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;

/**
 * The relay's matrix A, kept as an M×2 factor times a 2×M one, or as a multiple of the identity. One that came from a
 * user's algorithm is dense. One thread owns it at a time.
 */
public final class RelayMatrix {
    private final int antennas;
    /** Row-major and interleaved, M×2. */
    final double[] left;
    /** Row-major and interleaved, 2×M. */
    final double[] right;

    private final double[] entries;
    private double identityGain;
    private boolean dense;

    RelayMatrix(int antennas) {
        this.antennas = antennas;
        left = new double[4 * antennas];
        right = new double[4 * antennas];
        entries = new double[2 * antennas * antennas];
    }

    public int antennas() {
        return antennas;
    }

    /** Whether A is {@link #entries}. The factors and the identity's gain are then zero. */
    public boolean isDense() {
        return dense;
    }

    /** A dense matrix, row-major and interleaved: its own array, not a copy. */
    public double[] entries() {
        return entries;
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
        return dense ? new ZMatrixRMaj(antennas, antennas, true, entries) : multiplyOut(left, right, identityGain);
    }

    /** Writes row m of A, interleaved, from an offset on. It allocates nothing. */
    public void copyRow(int m, double[] to, int offset) {
        int length = 2 * antennas;
        if (dense) {
            System.arraycopy(entries, m * length, to, offset, length);
            return;
        }
        for (int j = 0, k = length, at = 4 * m; j < length; j += 2, k += 2) {
            to[offset + j] = left[at] * right[j]
                    - left[at + 1] * right[j + 1]
                    + left[at + 2] * right[k]
                    - left[at + 3] * right[k + 1];
            to[offset + j + 1] = left[at] * right[j + 1]
                    + left[at + 1] * right[j]
                    + left[at + 2] * right[k + 1]
                    + left[at + 3] * right[k];
        }
        to[offset + 2 * m] += identityGain;
    }

    /** Multiplies the factors out in place, so that A is applied entry by entry. */
    public void makeDense() {
        for (int m = 0; m < antennas; m++) {
            copyRow(m, entries, 2 * m * antennas);
        }
        markDense();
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
        dense = false;
    }

    /** Returns the entries, to be filled. */
    double[] markDense() {
        setIdentity(0);
        dense = true;
        return entries;
    }

    void setIdentity(double gain) {
        Arrays.fill(left, 0);
        Arrays.fill(right, 0);
        identityGain = gain;
        dense = false;
    }
}
