package org.twrelay.internal.kernel;

import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;

/** The kernel that runs anywhere: plain loops, for where the native library cannot be loaded. */
final class JavaKernel implements Kernel {
    private static final float SC16_MAX = 32767 / 32768f;

    @Override
    public String name() {
        return "java";
    }

    @Override
    public void apply(Weights weights, SampleBlock in, SampleBlock out, int length, Meter meter) {
        if (weights.isDense()) {
            applyDense(weights, in, out, length, meter);
            return;
        }
        int group = weights.groupAntennas();
        for (int first = 0; first < in.antennas(); first += group) {
            for (int n = 0; n < length; n++) {
                float z0Re = 0;
                float z0Im = 0;
                float z1Re = 0;
                float z1Im = 0;
                for (int m = 0; m < group; m++) {
                    float re = in.re(first + m, n) - weights.get(8 * group + 2 * m);
                    float im = in.im(first + m, n) - weights.get(8 * group + 2 * m + 1);
                    z0Re += weights.get(4 * m) * re - weights.get(4 * m + 1) * im;
                    z0Im += weights.get(4 * m) * im + weights.get(4 * m + 1) * re;
                    z1Re += weights.get(4 * m + 2) * re - weights.get(4 * m + 3) * im;
                    z1Im += weights.get(4 * m + 2) * im + weights.get(4 * m + 3) * re;
                }
                for (int m = 0; m < group; m++) {
                    int at = 4 * (group + m);
                    float re = weights.get(at) * z0Re - weights.get(at + 1) * z0Im;
                    float im = weights.get(at) * z0Im + weights.get(at + 1) * z0Re;
                    re += weights.get(at + 2) * z1Re - weights.get(at + 3) * z1Im;
                    im += weights.get(at + 2) * z1Im + weights.get(at + 3) * z1Re;
                    emit(out, first + m, n, re, im, meter);
                }
            }
        }
    }

    private static void applyDense(Weights weights, SampleBlock in, SampleBlock out, int length, Meter meter) {
        for (int m = 0; m < in.antennas(); m++) {
            for (int n = 0; n < length; n++) {
                float re = 0;
                float im = 0;
                for (int j = 0, at = 2 * m * in.antennas(); j < in.antennas(); j++, at += 2) {
                    re += weights.get(at) * in.re(j, n) - weights.get(at + 1) * in.im(j, n);
                    im += weights.get(at) * in.im(j, n) + weights.get(at + 1) * in.re(j, n);
                }
                emit(out, m, n, re, im, meter);
            }
        }
    }

    @Override
    public void combine(SampleBlock weights, SampleBlock in, SampleBlock out, int length, Meter meter) {
        for (int n = 0; n < length; n++) {
            float re = 0;
            float im = 0;
            for (int m = 0; m < in.antennas(); m++) {
                re += weights.re(0, m) * in.re(m, n) + weights.im(0, m) * in.im(m, n);
                im += weights.re(0, m) * in.im(m, n) - weights.im(0, m) * in.re(m, n);
            }
            emit(out, 0, n, re, im, meter);
        }
    }

    @Override
    public void prepare(Taps taps) {
        // Plain convolution needs only the taps themselves.
    }

    @Override
    public void convolve(Taps taps, SampleBlock in, int inOffset, SampleBlock out, int length, Meter meter) {
        int count = taps.count();
        for (int m = 0; m < taps.antennas(); m++) {
            for (int n = 0; n < length; n++) {
                float re = 0;
                float im = 0;
                for (int j = 0, at = 2 * m * taps.antennas() * count; j < taps.antennas(); j++) {
                    float dcRe = taps.dc(2 * j);
                    float dcIm = taps.dc(2 * j + 1);
                    for (int sample = inOffset + n + count - 1; sample >= inOffset + n; sample--, at += 2) {
                        float yRe = in.re(j, sample) - dcRe;
                        float yIm = in.im(j, sample) - dcIm;
                        re += taps.value(at) * yRe - taps.value(at + 1) * yIm;
                        im += taps.value(at) * yIm + taps.value(at + 1) * yRe;
                    }
                }
                emit(out, m, out.length() + n, re, im, meter);
            }
        }
    }

    @Override
    public void convert(SampleBlock in, int inOffset, SampleBlock out, int length, Meter meter) {
        for (int m = 0; m < in.antennas(); m++) {
            for (int n = 0; n < length; n++) {
                emit(out, m, n, in.re(m, inOffset + n), in.im(m, inOffset + n), meter);
            }
        }
    }

    @Override
    public void delay(Delays delays, SampleBlock in, SampleBlock out, @Nullable Meter meter) {
        for (int m = 0; m < delays.antennas(); m++) {
            for (int n = 0; n < delays.outputs(); n++) {
                float re = -delays.dc(m, 0);
                float im = -delays.dc(m, 1);
                for (int k = 0, at = delays.skipped() + n + delays.firstTap(m); k < delays.tapCount(); k++, at++) {
                    re += delays.tap(m, k) * delays.stream(in, m, at, 0);
                    im += delays.tap(m, k) * delays.stream(in, m, at, 1);
                }
                if (meter == null) {
                    out.set(m, out.length() + n, re, im);
                } else {
                    emit(out, m, out.length() + n, re, im, meter);
                }
            }
            for (int n = 0; n < Delays.HISTORY; n++) {
                delays.setHistory(
                        m, n, delays.stream(in, m, in.length() + n, 0), delays.stream(in, m, in.length() + n, 1));
            }
        }
    }

    @Override
    public void correlate(
            SampleBlock in,
            int inOffset,
            SampleBlock reference,
            int referenceRow,
            int referenceOffset,
            int length,
            int lags,
            SampleBlock out) {
        for (int m = 0; m < in.antennas(); m++) {
            for (int lag = 0; lag < lags; lag++) {
                sum(in, m, inOffset + lag, reference, referenceRow, referenceOffset, length, out, lag);
            }
        }
    }

    @Override
    public void project(SampleBlock in, SampleBlock references, int offset, int length, SampleBlock out) {
        for (int m = 0; m < in.antennas(); m++) {
            for (int k = 0; k < references.antennas(); k++) {
                sum(in, m, offset, references, k, offset, length, out, k);
            }
        }
    }

    private static void sum(
            SampleBlock in,
            int row,
            int inOffset,
            SampleBlock reference,
            int referenceRow,
            int referenceOffset,
            int length,
            SampleBlock out,
            int column) {
        float re = 0;
        float im = 0;
        for (int n = 0; n < length; n++) {
            float yRe = in.re(row, inOffset + n);
            float yIm = in.im(row, inOffset + n);
            float rRe = reference.re(referenceRow, referenceOffset + n);
            float rIm = reference.im(referenceRow, referenceOffset + n);
            re += yRe * rRe + yIm * rIm;
            im += yIm * rRe - yRe * rIm;
        }
        out.set(row, column, re, im);
    }

    @Override
    public void transpose(long from, int fromRowBytes, long to, int toRowBytes, int rows, int columns, int cellBytes) {
        for (long row = 0; row < rows; row++) {
            for (long column = 0; column < columns; column++) {
                long source = from + row * fromRowBytes + column * cellBytes;
                long target = to + column * toRowBytes + row * cellBytes;
                if (cellBytes == Long.BYTES) {
                    UnsafeApi.putLong(target, UnsafeApi.getLong(source));
                } else {
                    UnsafeApi.putInt(target, UnsafeApi.getInt(source));
                }
            }
        }
    }

    private static void emit(SampleBlock out, int antenna, int sample, float re, float im, Meter meter) {
        boolean integers = out.format() == SampleFormat.SC16;
        float high = integers ? SC16_MAX : meter.limit;
        float low = integers ? -1 : -high;
        float keptRe = re > high ? high : re < low ? low : re;
        float keptIm = im > high ? high : im < low ? low : im;
        meter.javaEnergy += re * re + im * im;
        meter.javaClipped += (keptRe == re ? 0 : 1) + (keptIm == im ? 0 : 1);
        out.set(antenna, sample, keptRe, keptIm);
    }
}
