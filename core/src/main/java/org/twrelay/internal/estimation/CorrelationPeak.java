package org.twrelay.internal.estimation;

import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.FractionalDelay;
import org.twrelay.internal.kernel.Samples;

/** The highest point of a correlation, between its lags too. */
public final class CorrelationPeak {
    public double lag;
    public double re;
    public double im;

    public void find(SampleBlock correlation, int row, int lags) {
        int best = 0;
        for (int whole = 1; whole < lags; whole++) {
            if (Samples.power(correlation, row, whole) > Samples.power(correlation, row, best)) {
                best = whole;
            }
        }
        int position = best * FractionalDelay.STEPS;
        double highest = interpolate(correlation, row, lags, position);
        for (int stride = FractionalDelay.STEPS / 2; stride > 0; stride /= 2) {
            double before = interpolate(correlation, row, lags, position - stride);
            double after = interpolate(correlation, row, lags, position + stride);
            if (Math.max(before, after) > highest) {
                position += after > before ? stride : -stride;
                highest = Math.max(before, after);
            }
        }
        interpolate(correlation, row, lags, position);
        lag = (double) position / FractionalDelay.STEPS;
    }

    public double power() {
        return re * re + im * im;
    }

    private double interpolate(SampleBlock correlation, int row, int lags, int position) {
        float[] taps = FractionalDelay.WIDEST.taps(position);
        int first = FractionalDelay.WIDEST.firstSample(position);
        re = 0;
        im = 0;
        for (int k = Math.max(0, -first); k < Math.min(taps.length, lags - first); k++) {
            re += taps[k] * correlation.re(row, first + k);
            im += taps[k] * correlation.im(row, first + k);
        }
        return power();
    }
}
