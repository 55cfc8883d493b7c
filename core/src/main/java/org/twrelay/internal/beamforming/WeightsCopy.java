package org.twrelay.internal.beamforming;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.MutableDirectBuffer;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.solver.RelayMatrix;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Status;

/**
 * Weights that outlive their place in the ring. A stage packs them without allocating, and another thread unpacks them.
 *
 * <pre>
 * doubles:  status, power, lower bound, 2 SINRs, 2 limits, antennas, c, the number of taps, excess, whether dense
 * then:     for one matrix its two factors or its entries, as doubles; for a filter its taps, as floats
 * </pre>
 *
 * @param excess the power over the optimum's, for a user's matrix; otherwise NaN
 * @param taps output sample n is the sum over l of tap l times input sample n - firstTap - l; none without weights
 */
public record WeightsCopy(
        Status status,
        double power,
        double lowerBound,
        double excess,
        List<Double> sinrs,
        List<Double> sinrLimits,
        int firstTap,
        List<ZMatrixRMaj> taps) {
    /** The doubles in the layout's first line. */
    private static final int SCALARS = 12;

    public static WeightsCopy of(Solution solution) {
        return new WeightsCopy(
                solution.status(),
                solution.power(),
                solution.lowerBound(),
                solution.excess(),
                List.of(solution.sinr(0), solution.sinr(1)),
                List.of(solution.sinrLimit(0), solution.sinrLimit(1)),
                0,
                solution.status().hasMatrix() ? List.of(solution.matrix().toDense()) : List.of());
    }

    public static WeightsCopy of(BeamWeights weights) {
        MutableDirectBuffer packed = new ExpandableArrayBuffer();
        pack(weights, packed, 0);
        return unpack(packed, 0);
    }

    public static int packedBytes(BeamWeights weights) {
        RelayMatrix matrix = weights.solution.matrix();
        return Double.BYTES * (SCALARS + (matrix.isDense() ? matrix.entries().length : 8 * matrix.antennas()))
                + Float.BYTES * weights.taps.length;
    }

    /** Whether the weights are a filter rather than one matrix. */
    public boolean isFilter() {
        return taps.size() > 1;
    }

    public static void pack(BeamWeights weights, MutableDirectBuffer to, int start) {
        RelayMatrix matrix = weights.solution.matrix();
        int at = put(to, start, weights.status().ordinal());
        at = put(to, put(to, at, weights.power()), weights.lowerBound);
        at = put(to, put(to, at, weights.sinr(0)), weights.sinr(1));
        at = put(to, put(to, at, weights.sinrLimit(0)), weights.sinrLimit(1));
        at = put(to, put(to, at, matrix.antennas()), matrix.identityGain());
        at = put(to, at, weights.tapCount);
        at = put(to, at, weights.tapCount > 1 ? Double.NaN : weights.solution.excess());
        at = put(to, at, matrix.isDense() ? 1 : 0);
        if (weights.tapCount > 1) {
            for (int j = 0; j < weights.taps.length; j++) {
                to.putFloat(at + Float.BYTES * j, weights.taps[j]);
            }
        } else if (matrix.isDense()) {
            put(to, at, matrix.entries());
        } else {
            put(to, put(to, at, matrix.left()), matrix.right());
        }
    }

    public static WeightsCopy unpack(DirectBuffer from, int start) {
        double[] fields = doubles(from, start, 0, SCALARS);
        Status status = Status.values()[(int) fields[0]];
        int antennas = (int) fields[7];
        int tapCount = (int) fields[9];
        int factor = 4 * antennas;
        List<ZMatrixRMaj> taps = List.of();
        if (status.hasMatrix() && tapCount > 1) {
            taps = matrices(antennas, tapCount, j -> from.getFloat(start + Double.BYTES * SCALARS + Float.BYTES * j));
        } else if (status.hasMatrix() && fields[11] != 0) {
            taps = List.of(
                    new ZMatrixRMaj(antennas, antennas, true, doubles(from, start, SCALARS, 2 * antennas * antennas)));
        } else if (status.hasMatrix()) {
            taps = List.of(RelayMatrix.multiplyOut(
                    doubles(from, start, SCALARS, factor), doubles(from, start, SCALARS + factor, factor), fields[8]));
        }
        return new WeightsCopy(
                status,
                fields[1],
                fields[2],
                fields[10],
                List.of(fields[3], fields[4]),
                List.of(fields[5], fields[6]),
                -(tapCount / 2),
                taps);
    }

    /** A matrix a tap, from values in the order of {@link Taps}. */
    private static List<ZMatrixRMaj> matrices(int antennas, int tapCount, IntToDoubleFunction values) {
        return IntStream.range(0, tapCount)
                .mapToObj(l -> {
                    ZMatrixRMaj tap = new ZMatrixRMaj(antennas, antennas);
                    Arrays.setAll(tap.data, j -> values.applyAsDouble(2 * (j / 2 * tapCount + l) + j % 2));
                    return tap;
                })
                .toList();
    }

    private static int put(MutableDirectBuffer to, int at, double value) {
        to.putDouble(at, value);
        return at + Double.BYTES;
    }

    private static int put(MutableDirectBuffer to, int start, double[] values) {
        int at = start;
        for (double value : values) {
            at = put(to, at, value);
        }
        return at;
    }

    private static double[] doubles(DirectBuffer from, int start, int first, int count) {
        double[] values = new double[count];
        Arrays.setAll(values, j -> from.getDouble(start + Double.BYTES * (first + j)));
        return values;
    }
}
