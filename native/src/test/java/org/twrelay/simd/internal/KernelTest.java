package org.twrelay.simd.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.NormOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.kernel.Weights;
import org.twrelay.solver.Method;
import org.twrelay.solver.RelayMatrix;

/** Each kernel, called from Java, against the plain formula. check_kernels.c adds misaligned addresses. */
class KernelTest extends KernelFixture {

    @Test
    void theNativeLibraryLoadsAndIsPreferred() {
        assertThat(Kernels.whyNoNative()).isEmpty();
        assertThat(Kernels.named("auto").name()).isNotEqualTo("java");
        assertThatThrownBy(() -> Kernels.named("sse")).hasMessageContaining("portable, java");
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void applyIsATimesYSaturatedAndMeteredAtEveryLength(String name) {
        Kernel kernel = kernel(name);
        for (int length = 0; length <= 130; length++) {
            for (SampleFormat format : SampleFormat.values()) {
                for (int antennas : new int[] {1, 2, 3, 4, 8, length % 16 == 1 ? 64 : 5}) {
                    checkApply(
                            kernel, matrix(antennas, length % 5 == 0 ? Method.DIRECT : Method.EXACT), format, length);
                    checkApply(kernel, fullRank(antennas), format, length);
                }
            }
        }
    }

    private static double[] someDc(Weights weights, int antennas) {
        double[] dc = new SplittableRandom(antennas)
                .doubles(2L * antennas, -0.01, 0.01)
                .toArray();
        return weights.setDc(dc) ? dc : new double[dc.length];
    }

    private void checkApply(Kernel kernel, RelayMatrix matrix, SampleFormat format, int length) {
        int antennas = matrix.antennas();
        SampleBlock in = noise(antennas, length, format);
        SampleBlock out = new SampleBlock(antennas, length + 8, format);
        Weights weights = new Weights(antennas);
        weights.load(matrix);
        double[] dc = someDc(weights, antennas);
        Meter meter = new Meter(true);
        kernel.apply(weights, in, out, length, meter);

        ZMatrixRMaj a = matrix.toDense();
        double tolerance = 1e-6 * NormOps_ZDRM.normF(a) + (format == SampleFormat.SC16 ? 1 / 32768.0 : 0);
        double energy = 0;
        double worst = 0;
        int[] clipped = new int[2];
        for (int m = 0; m < antennas; m++) {
            for (int n = 0; n < length + 8; n++) {
                double[] x = new double[2];
                for (int j = 0; j < antennas && n < length; j++) {
                    double re = in.re(j, n) - dc[2 * j];
                    double im = in.im(j, n) - dc[2 * j + 1];
                    x[0] += a.getReal(m, j) * re - a.getImag(m, j) * im;
                    x[1] += a.getReal(m, j) * im + a.getImag(m, j) * re;
                }
                for (int part = 0; part < 2; part++) {
                    double actual = part == 0 ? out.re(m, n) : out.im(m, n);
                    worst = Math.max(worst, Math.abs(actual - Math.max(-1, Math.min(1, x[part]))));
                    energy += x[part] * x[part];
                    clipped[0] += Math.abs(x[part]) > 1 + tolerance ? 1 : 0;
                    clipped[1] += Math.abs(x[part]) > 1 - tolerance ? 1 : 0;
                }
            }
        }
        assertThat(worst).isLessThan(tolerance);
        assertThat(meter.clipped()).isBetween(clipped[0], clipped[1]);
        assertThat((double) meter.energy()).isCloseTo(energy, within(1e-4 * energy));
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void aSamplesBitsDoNotDependOnItsPlaceInTheBlock(String name) {
        for (int antennas : new int[] {2, 4, 7}) {
            checkPlaces(kernel(name), matrix(antennas, Method.EXACT));
            checkPlaces(kernel(name), fullRank(antennas));
        }
    }

    private void checkPlaces(Kernel kernel, RelayMatrix matrix) {
        int antennas = matrix.antennas();
        Weights weights = new Weights(antennas);
        weights.load(matrix);
        someDc(weights, antennas);
        for (SampleFormat format : SampleFormat.values()) {
            // Quiet at first, and then loud enough to need saturating.
            SampleBlock in = noise(antennas, 200, format);
            for (int j = 0; j < antennas * 160; j++) {
                in.set(
                        j % antennas,
                        j / antennas,
                        in.re(j % antennas, j / antennas) / 64,
                        in.im(j % antennas, j / antennas) / 64);
            }
            SampleBlock whole = new SampleBlock(antennas, 200, format);
            kernel.apply(weights, in, whole, 200, new Meter(true));
            SampleBlock one = new SampleBlock(antennas, 1, format);
            SampleBlock result = new SampleBlock(antennas, 1, format);
            for (int n = 0; n < 200; n++) {
                one.copyFrom(in, n, 0, 1);
                kernel.apply(weights, one, result, 1, new Meter(true));
                assertThat(new float[] {result.re(1, 0), result.im(1, 0)})
                        .containsExactly(whole.re(1, n), whole.im(1, n));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void convertRoundTripsIntegersAndMetersNaN(String name) {
        Kernel kernel = kernel(name);
        SampleBlock integers = noise(2, 37, SampleFormat.SC16);
        integers.set(1, 36, -1, 1);
        SampleBlock floats = new SampleBlock(2, 37, SampleFormat.CF32);
        SampleBlock back = new SampleBlock(2, 40, SampleFormat.SC16);
        Meter meter = new Meter(false);
        kernel.convert(integers, 0, floats, 37, meter);
        kernel.convert(floats, 3, back, 34, meter);
        for (int n = 3; n < 37; n++) {
            assertThat(back.re(1, n - 3)).isEqualTo(integers.re(1, n)).isEqualTo(floats.re(1, n));
            assertThat(back.im(1, n - 3)).isEqualTo(integers.im(1, n));
        }
        assertThat(meter.clipped()).isZero();

        floats.set(0, 35, Float.NaN, 0);
        kernel.convert(floats, 0, back, 37, meter);
        assertThat(meter.energy()).isNaN();
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void correlateAndProjectMatchTheirFormulaAtEveryLength(String name) {
        Kernel kernel = kernel(name);
        SampleBlock in = noise(5, 150, SampleFormat.CF32);
        SampleBlock out = new SampleBlock(5, 150, SampleFormat.CF32);

        for (int length = 0; length <= 130; length++) {
            int offset = length % 11;

            double re = 0;
            double im = 0;
            for (int n = 0; n < length; n++) {

                re += in.re(4, offset + 2 + n) * in.re(1, 3 + n) + in.im(4, offset + 2 + n) * in.im(1, 3 + n);
                im += in.im(4, offset + 2 + n) * in.re(1, 3 + n) - in.re(4, offset + 2 + n) * in.im(1, 3 + n);
            }
            kernel.correlate(in, offset, in, 1, 3, length, 3, out);
            assertThat((double) out.re(4, 2)).isCloseTo(re, within(1e-5));
            assertThat((double) out.im(4, 2)).isCloseTo(im, within(1e-5));

            kernel.correlate(in, offset, in, 1, offset, length, 1, out);
            float[] alone = {out.re(4, 0), out.im(4, 0)};
            kernel.project(in, in, offset, length, out);
            assertThat(alone).containsExactly(out.re(4, 1), out.im(4, 1));
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void combineMatchesItsFormulaAndMetersItAtEveryLength(String name) {
        SampleBlock in = noise(5, 80, SampleFormat.CF32);
        SampleBlock weights = noise(1, 5, SampleFormat.CF32);
        for (int length = 0; length < in.capacity(); length++) {
            SampleBlock out = new SampleBlock(1, in.capacity(), SampleFormat.CF32);
            Meter meter = new Meter(false);
            kernel(name).combine(weights, in, out, length, meter);

            double energy = 0;
            for (int n = 0; n < length; n++) {
                double re = 0;
                double im = 0;
                for (int m = 0; m < in.antennas(); m++) {
                    re += weights.re(0, m) * in.re(m, n) + weights.im(0, m) * in.im(m, n);
                    im += weights.re(0, m) * in.im(m, n) - weights.im(0, m) * in.re(m, n);
                }
                assertThat(Math.hypot(out.re(0, n) - re, out.im(0, n) - im)).isLessThan(1e-6);
                energy += re * re + im * im;
            }
            assertThat((double) meter.energy()).isCloseTo(energy, within(1e-4));
            assertThat(out.re(0, length)).isZero();
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void transposeTurnsRowsIntoColumnsAndWritesNothingElse(String name) {
        for (SampleFormat format : SampleFormat.values()) {
            for (int rows : new int[] {1, 2, 7, 34, 64}) {
                for (int columns : new int[] {0, 1, 8, 33, 70}) {
                    SampleBlock in = noise(rows, columns, format);
                    SampleBlock out = new SampleBlock(columns + 1, rows + 1, format);
                    kernel(name)
                            .transpose(
                                    in.address(0, 0),
                                    in.rowBytes(),
                                    out.address(0, 0),
                                    out.rowBytes(),
                                    rows,
                                    columns,
                                    format.bytes());
                    SampleBlock expected = new SampleBlock(columns + 1, rows + 1, format);
                    for (int j = 0; j < rows * columns; j++) {
                        expected.set(j / rows, j % rows, in.re(j % rows, j / rows), in.im(j % rows, j / rows));
                    }
                    assertThat(out.buffer()).isEqualTo(expected.buffer());
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void convolveIsPlainConvolutionAcrossEverySegmentsEdge(String name) {
        int[][] shapes = {{1, 1}, {1, 129}, {2, 33}, {3, 18}, {4, 33}, {5, 65}, {16, 127}};
        for (int[] shape : shapes) {
            for (int length : new int[] {0, 1, 15, 127, 128, 129, 224, 225, 257, 500}) {
                checkConvolve(kernel(name), shape[0], shape[1], length, SampleFormat.values()[length % 2]);
            }
        }
    }

    private void checkConvolve(Kernel kernel, int antennas, int count, int length, SampleFormat format) {
        float[] values = new float[2 * antennas * antennas * count];
        for (int j = 0; j < values.length; j++) {
            values[j] = (float) (random.nextGaussian() / Math.sqrt(antennas * count));
        }
        double[] dc = random.doubles(2L * antennas, -0.1, 0.1).toArray();
        Taps taps = new Taps(antennas);
        taps.load(values, count);
        taps.setDc(dc);
        kernel.prepare(taps);
        SampleBlock in = noise(antennas, length + count - 1, format);
        SampleBlock out = new SampleBlock(antennas, length + 1, format);
        Meter meter = new Meter(true);
        kernel.convolve(taps, in, 0, out, length, meter);

        double energy = 0;
        double worst = 0;
        int clipped = 0;
        for (int m = 0; m < antennas; m++) {
            for (int n = 0; n <= length; n++) {
                double[] x = new double[2];
                for (int k = 0; k < antennas * count && n < length; k++) {
                    int j = k / count;
                    int at = 2 * (m * antennas * count + k);
                    double re = in.re(j, n + count - 1 - k % count) - dc[2 * j];
                    double im = in.im(j, n + count - 1 - k % count) - dc[2 * j + 1];
                    x[0] += values[at] * re - values[at + 1] * im;
                    x[1] += values[at] * im + values[at + 1] * re;
                }
                for (int part = 0; part < 2; part++) {
                    double actual = part == 0 ? out.re(m, n) : out.im(m, n);
                    worst = Math.max(worst, Math.abs(actual - Math.max(-1, Math.min(1, x[part]))));
                    energy += x[part] * x[part];
                    clipped += Math.abs(x[part]) > 1 ? 1 : 0;
                }
            }
        }
        assertThat(worst).isLessThan(format == SampleFormat.SC16 ? 4e-5 : 1e-5);
        assertThat(meter.clipped()).isCloseTo(clipped, within(1));
        assertThat((double) meter.energy()).isCloseTo(energy, within(1e-4 * energy));
    }
}
