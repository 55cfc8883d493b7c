package org.twrelay.internal.kernel;

import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;
import org.twrelay.solver.RelayMatrix;

/**
 * A relay matrix as the kernels read it: off the heap, in floats. One thread owns it.
 *
 * <pre>
 * | right[0][m] | right[1][m] |  for each antenna m, then
 * | left[m][0]  | left[m][1]  |  for each antenna m, then
 * | dc[m] |                      for each antenna m; each is re, im
 * </pre>
 *
 * <p>A dense matrix is its rows in turn, interleaved.
 */
public final class Weights {
    private final int antennas;
    private final UnsafeBuffer buffer;
    private boolean diagonal;
    private boolean dense;

    public Weights(int antennas) {
        this.antennas = antennas;
        buffer = OffHeap.allocate(Math.max(10, 2 * antennas) * antennas * Float.BYTES);
    }

    public void load(RelayMatrix matrix) {
        diagonal = matrix.identityGain() != 0;
        dense = matrix.isDense();
        if (dense) {
            double[] entries = matrix.entries();
            for (int j = 0; j < entries.length; j++) {
                put(j, entries[j]);
            }
            return;
        }
        if (diagonal) {
            // c·I has no rank-2 form, so the kernels take each antenna as a relay of its own, with A = c.
            buffer.setMemory(0, 10 * Float.BYTES, (byte) 0);
            put(0, 1);
            put(4, matrix.identityGain());
            return;
        }
        double[] right = matrix.right();
        double[] left = matrix.left();
        for (int j = 0; j < 2 * antennas; j += 2) {
            put(2 * j, right[j]);
            put(2 * j + 1, right[j + 1]);
            put(2 * j + 2, right[2 * antennas + j]);
            put(2 * j + 3, right[2 * antennas + j + 1]);
        }
        for (int j = 0; j < left.length; j++) {
            put(4 * antennas + j, left[j]);
        }
        buffer.setMemory(8 * antennas * Float.BYTES, 2 * antennas * Float.BYTES, (byte) 0);
    }

    /** Gives the matrix just loaded each antenna's offset to take out first. Returns false unless it has factors. */
    public boolean setDc(double[] offsets) {
        for (int j = 0; j < offsets.length && hasFactors(); j++) {
            put(8 * antennas + j, offsets[j]);
        }
        return hasFactors();
    }

    public boolean hasFactors() {
        return !dense && !diagonal;
    }

    /** How many antennas the weights mix: all of them, or 1 where the same weights serve each antenna in turn. */
    public int groupAntennas() {
        return diagonal ? 1 : antennas;
    }

    public boolean isDense() {
        return dense;
    }

    public long address() {
        return buffer.addressOffset();
    }

    float get(int index) {
        return buffer.getFloat(index * Float.BYTES);
    }

    private void put(int index, double value) {
        buffer.putFloat(index * Float.BYTES, (float) value);
    }
}
