package org.twrelay.internal.estimation;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;

/** The mean of y·yᴴ over a window. */
final class Covariance {
    final ZMatrixRMaj matrix;

    private final Kernel kernel;
    private final SampleBlock column;
    private final int antennas;

    Covariance(Kernel kernel, int antennas) {
        this.kernel = kernel;
        this.antennas = antennas;
        matrix = new ZMatrixRMaj(antennas, antennas);
        column = new SampleBlock(antennas, 1, SampleFormat.CF32);
    }

    void measure(SampleBlock block, int start, int length) {
        double scale = 1.0 / length;
        for (int j = 0; j < antennas; j++) {
            kernel.correlate(block, start, block, j, start, length, 1, column);
            for (int m = 0; m < antennas; m++) {
                matrix.data[2 * (m * antennas + j)] = scale * column.re(m, 0);
                matrix.data[2 * (m * antennas + j) + 1] = m == j ? 0 : scale * column.im(m, 0);
            }
        }
    }

    static double trace(ZMatrixRMaj matrix) {
        double sum = 0;
        for (int m = 0; m < matrix.numRows; m++) {
            sum += matrix.getReal(m, m);
        }
        return sum;
    }

    static void multiply(ZMatrixRMaj matrix, double[] x, double[] product) {
        double[] a = matrix.data;
        for (int row = 0; row < x.length; row += 2) {
            int at = row * matrix.numCols;
            double re = 0;
            double im = 0;
            for (int j = 0; j < x.length; j += 2) {
                re += a[at + j] * x[j] - a[at + j + 1] * x[j + 1];
                im += a[at + j] * x[j + 1] + a[at + j + 1] * x[j];
            }
            product[row] = re;
            product[row + 1] = im;
        }
    }
}
