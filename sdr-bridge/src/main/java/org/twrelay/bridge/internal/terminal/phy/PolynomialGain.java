package org.twrelay.bridge.internal.terminal.phy;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.twrelay.internal.dsp.LeastSquares;

/** A complex gain that changes smoothly through a slot: a least-squares polynomial, from sums over short stretches. */
final class PolynomialGain {
    private static final int STRETCH_SYMBOLS = PayloadFormat.PILOT_SPACING;
    /** Enough for terminals at a walking pace. */
    private static final int HIGHEST_ORDER = 4;
    /** A choice: with fewer pilots for each order, the gain would follow their noise. */
    private static final int STRETCHES_PER_ORDER = 12;

    /** The gain at each symbol. */
    final float[] values;

    private final int symbols;
    private final int terms;

    /** Each symbol's time from -1 to 1, twice over like the values. */
    private final float[] times;

    private final double[] moments;
    private final LeastSquares<DMatrixRMaj> equations;

    PolynomialGain(int symbols) {
        this.symbols = symbols;
        values = new float[2 * symbols];
        times = new float[2 * symbols];
        for (int j = 0; j < times.length; j++) {
            times[j] = (float) timeOf(j >> 1);
        }
        terms = 1 + Math.min(HIGHEST_ORDER, symbols / STRETCH_SYMBOLS / STRETCHES_PER_ORDER + 1);
        moments = new double[2 * terms - 1];
        equations = LeastSquares.real(terms, 2);
    }

    int parameters() {
        return terms;
    }

    /** Makes it 1 throughout, or a ramp from -1 to 1. */
    void reset(boolean ramp) {
        Arrays.fill(values, 0);
        for (int k = 0; k < symbols; k++) {
            values[2 * k] = ramp ? times[2 * k] : 1;
        }
    }

    /** Takes x as the gain times the reference, in every {@code stride}-th symbol. */
    void observe(float[] x, float[] reference, int stride) {
        for (int first = 0; first < symbols; first += STRETCH_SYMBOLS) {
            int end = Math.min(symbols, first + STRETCH_SYMBOLS);
            float re = 0;
            float im = 0;
            float energy = 0;
            for (int j = 2 * first; j < 2 * end; j += 2 * stride) {
                re += x[j] * reference[j] + x[j + 1] * reference[j + 1];
                im += x[j + 1] * reference[j] - x[j] * reference[j + 1];
                energy += reference[j] * reference[j] + reference[j + 1] * reference[j + 1];
            }
            double time = timeOf(stride == 1 ? (first + end - 1) / 2.0 : first);
            double power = 1;
            for (int order = 0; order < moments.length; order++, power *= time) {
                moments[order] += power * energy;
                if (order < terms) {
                    equations.projections.data[2 * order] += power * re;
                    equations.projections.data[2 * order + 1] += power * im;
                }
            }
        }
    }

    /** Fits what was observed since the last fit. With nothing, the gain stays. */
    void fit() {
        for (int row = 0; row < terms; row++) {
            System.arraycopy(moments, row, equations.gram.data, row * terms, terms);
        }
        if (moments[0] > 0 && equations.solve()) {
            evaluate();
        }
        Arrays.fill(moments, 0);
        equations.projections.zero();
    }

    private void evaluate() {
        for (int part = 0; part < 2; part++) {
            float c0 = coefficient(0, part);
            float c1 = coefficient(1, part);
            float c2 = coefficient(2, part);
            float c3 = coefficient(3, part);
            float c4 = coefficient(HIGHEST_ORDER, part);
            for (int j = part; j < values.length; j += 2) {
                float t = times[j];
                values[j] = c0 + t * (c1 + t * (c2 + t * (c3 + t * c4)));
            }
        }
    }

    private float coefficient(int order, int part) {
        return order < terms ? (float) equations.solution.get(order, part) : 0;
    }

    private double timeOf(double symbol) {
        return symbol * (2.0 / symbols) - 1;
    }
}
