package org.twrelay.app.view;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;

/** The received spectrum, as a running mean over antennas and snapshots. So few bins need no fast transform. */
final class Spectrum {
    /** These three trade resolution and smoothness against the time that the views take from the stages. */
    static final int BINS = 128;

    private static final int AVERAGED_SEGMENTS = 400;
    private static final int MOST_ANTENNAS = 4;

    private final double[] cos = new double[BINS];
    private final double[] sin = new double[BINS];
    private final double[] power = new double[BINS];
    /** Kept, since garbage from this thread would bring on collections that pause the stages too. */
    private final double[] windowed = new double[2 * BINS];

    private int averaged;

    Spectrum() {
        Arrays.setAll(cos, n -> Math.cos(2 * Math.PI * n / BINS));
        Arrays.setAll(sin, n -> Math.sin(2 * Math.PI * n / BINS));
    }

    void add(SampleBlock block) {
        int stride = Math.max(1, block.antennas() / MOST_ANTENNAS);
        for (int m = 0; m < block.antennas(); m += stride) {
            for (int start = 0; start + BINS <= block.length(); start += 2 * BINS) {
                addSegment(block, m, start);
            }
        }
    }

    /** From minus half the rate upwards, scaled so that white noise lies at its total power. */
    DoubleStream levelsDb() {
        return Arrays.stream(power).map(Decibels::of);
    }

    private void addSegment(SampleBlock block, int antenna, int start) {
        for (int n = 0; n < BINS; n++) {
            windowed[2 * n] = (1 - cos[n]) * block.re(antenna, start + n);
            windowed[2 * n + 1] = (1 - cos[n]) * block.im(antenna, start + n);
        }
        if (!Double.isFinite(ComplexVectors.energy(windowed))) {
            return;
        }
        averaged = Math.min(averaged + 1, AVERAGED_SEGMENTS);
        for (int bin = 0; bin < BINS; bin++) {
            double re = 0;
            double im = 0;
            for (int n = 0; n < BINS; n++) {
                int turn = (bin + BINS / 2) * n % BINS;
                re += windowed[2 * n] * cos[turn] + windowed[2 * n + 1] * sin[turn];
                im += windowed[2 * n + 1] * cos[turn] - windowed[2 * n] * sin[turn];
            }
            // The mean square of this Hann window is 1.5.
            power[bin] += ((re * re + im * im) / (1.5 * BINS) - power[bin]) / averaged;
        }
    }
}
