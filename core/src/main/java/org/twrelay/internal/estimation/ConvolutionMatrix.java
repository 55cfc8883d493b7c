package org.twrelay.internal.estimation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.kernel.Samples;

/** The matrices of a {@link ImpulseResponseFit}, from its pilot at each lag of the impulse response. */
final class ConvolutionMatrix {
    /** Against the pilot's energy. It bounds the noise at the frequencies that the pilot hardly has. */
    private static final double LOADING = 1e-4;
    /** A shifted pilot with less than this of its length outside the others adds nothing that a float resolves. */
    private static final double INDEPENDENT = 3e-4;

    private ConvolutionMatrix() {}

    /** A vector's parts along orthonormal ones, padded for the kernel. */
    static double[] inBasis(double[][] units, double[] x) {
        double[] parts = new double[2 * Samples.padded(units.length)];
        for (int k = 0; k < units.length; k++) {
            parts[2 * k] = ComplexVectors.innerRe(units[k], x);
            parts[2 * k + 1] = ComplexVectors.innerIm(units[k], x);
        }
        return parts;
    }

    static double[] shifted(ImpulseResponseFit.Shape shape, int lag) {
        double[] column = new double[2 * shape.rows()];
        int first = shape.firstRow() - lag;
        for (int n = Math.max(0, -first);
                n < Math.min(shape.rows(), shape.pilot().length() - first);
                n++) {
            column[2 * n] = shape.pilot().re(0, first + n);
            column[2 * n + 1] = shape.pilot().im(0, first + n);
        }
        return column;
    }

    /** Gram and Schmidt's method, taking the longest of the rest each time. */
    static double[][] orthonormal(double[][] columns) {
        List<double[]> rest =
                new ArrayList<>(Stream.of(columns).map(double[]::clone).toList());
        double least = INDEPENDENT * INDEPENDENT * ComplexVectors.energy(columns[columns.length / 2]);
        List<double[]> basis = new ArrayList<>();
        while (!rest.isEmpty()) {
            double[] longest = Collections.max(rest, Comparator.comparingDouble(ComplexVectors::energy));
            if (ComplexVectors.energy(longest) < least) {
                break;
            }
            rest.remove(longest);
            ComplexVectors.scale(longest, 1 / Math.sqrt(ComplexVectors.energy(longest)));
            rest.forEach(other -> ComplexVectors.addScaled(
                    longest, -ComplexVectors.innerRe(longest, other), -ComplexVectors.innerIm(longest, other), other));
            basis.add(longest);
        }
        return basis.toArray(double[][]::new);
    }

    /** For each frequency, X·(XᴴX + λ)⁻¹·e, where e has that frequency's phase at each lag. */
    static double[][] responseRows(double[][] shifted, int early, double[] frequencies) {
        int lags = shifted.length;
        ZMatrixRMaj gram = new ZMatrixRMaj(lags, lags);
        ZMatrixRMaj tones = new ZMatrixRMaj(lags, frequencies.length);
        double loading = LOADING * ComplexVectors.energy(shifted[lags / 2]);
        for (int j = 0; j < lags; j++) {
            for (int k = 0; k < lags; k++) {
                gram.set(
                        j,
                        k,
                        ComplexVectors.innerRe(shifted[j], shifted[k]) + (j == k ? loading : 0),
                        ComplexVectors.innerIm(shifted[j], shifted[k]));
            }
            for (int f = 0; f < frequencies.length; f++) {
                double phase = 2 * Math.PI * frequencies[f] * (j - early);
                tones.set(j, f, Math.cos(phase), Math.sin(phase));
            }
        }
        ZMatrixRMaj weights = new ZMatrixRMaj(lags, frequencies.length);
        CommonOps_ZDRM.solve(gram, tones, weights);
        double[][] rows = new double[frequencies.length][shifted[0].length];
        for (int f = 0; f < frequencies.length; f++) {
            for (int j = 0; j < lags; j++) {
                ComplexVectors.addScaled(shifted[j], weights.getReal(j, f), weights.getImag(j, f), rows[f]);
            }
        }
        return rows;
    }
}
