package org.twrelay.internal.precoding;

import java.util.Arrays;
import java.util.List;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.solver.RelayMatrix;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Status;

/**
 * A design that outlives its place in the ring. A stage packs it without allocating, and another thread unpacks it.
 *
 * <pre>
 * doubles:  status, power, lower bound, 2 SINRs, 2 limits, antennas, c, then the left and the right factor
 * </pre>
 *
 * @param taps output sample n is the sum over l of tap l times input sample n - firstTap - l; none without weights
 */
public record DesignCopy(
        Status status,
        double power,
        double lowerBound,
        List<Double> sinrs,
        List<Double> sinrLimits,
        int firstTap,
        List<ZMatrixRMaj> taps) {
    private static final int SCALARS = 9;

    public static DesignCopy of(Solution solution) {
        return new DesignCopy(
                solution.status(),
                solution.power(),
                solution.lowerBound(),
                List.of(solution.sinr(0), solution.sinr(1)),
                List.of(solution.sinrLimit(0), solution.sinrLimit(1)),
                0,
                solution.status().hasMatrix() ? List.of(solution.matrix().toDense()) : List.of());
    }

    public static int packedBytes(Design design) {
        return Double.BYTES * (SCALARS + 8 * design.problem().antennas());
    }

    public static void pack(Design design, MutableDirectBuffer to, int start) {
        RelayMatrix matrix = design.solution.matrix();
        int at = put(to, start, design.status().ordinal());
        at = put(to, put(to, at, design.power()), design.lowerBound());
        at = put(to, put(to, at, design.designedSinr(0)), design.designedSinr(1));
        at = put(to, put(to, at, design.sinrLimit(0)), design.sinrLimit(1));
        at = put(to, put(to, at, matrix.antennas()), matrix.identityGain());
        for (double value : matrix.left()) {
            at = put(to, at, value);
        }
        for (double value : matrix.right()) {
            at = put(to, at, value);
        }
    }

    public static DesignCopy unpack(DirectBuffer from, int start) {
        double[] head = doubles(from, start, 0, SCALARS);
        Status status = Status.values()[(int) head[0]];
        int factor = 4 * (int) head[7];
        List<ZMatrixRMaj> taps = status.hasMatrix()
                ? List.of(RelayMatrix.multiplyOut(
                        doubles(from, start, SCALARS, factor), doubles(from, start, SCALARS + factor, factor), head[8]))
                : List.of();
        return new DesignCopy(status, head[1], head[2], List.of(head[3], head[4]), List.of(head[5], head[6]), 0, taps);
    }

    private static int put(MutableDirectBuffer to, int at, double value) {
        to.putDouble(at, value);
        return at + Double.BYTES;
    }

    private static double[] doubles(DirectBuffer from, int start, int first, int count) {
        double[] values = new double[count];
        Arrays.setAll(values, j -> from.getDouble(start + Double.BYTES * (first + j)));
        return values;
    }
}
