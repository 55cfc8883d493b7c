package org.twrelay.internal.kernel;

import java.nio.ByteBuffer;
import org.agrona.BufferUtil;
import org.agrona.concurrent.UnsafeBuffer;

/** Interpolation between samples, by Kaiser-windowed sinc filters that are flat to 0.42 of the sample rate. */
public final class FractionalDelay {
    public static final int TAPS = 24;
    /** A position is counted in this many steps a sample. */
    public static final int STEPS = 128;
    /** The tap that sits on the sample at or before the position. */
    public static final int CENTRE = TAPS / 2 - 1;

    private static final double KAISER_BETA = 5;
    private static final UnsafeBuffer[] FILTERS = design();

    private FractionalDelay() {}

    public static UnsafeBuffer taps(int position) {
        return FILTERS[Math.floorMod(position, STEPS)];
    }

    private static UnsafeBuffer[] design() {
        int bytes = TAPS * Float.BYTES;
        ByteBuffer table = BufferUtil.allocateDirectAligned(STEPS * bytes, 64);
        UnsafeBuffer[] filters = new UnsafeBuffer[STEPS];
        double[] taps = new double[TAPS];
        for (int step = 0; step < STEPS; step++) {
            double sum = 0;
            for (int k = 0; k < TAPS; k++) {
                double x = k - CENTRE - (double) step / STEPS;
                double fromCentre = 2 * x / TAPS;
                double sinc = x == 0 ? 1 : StrictMath.sin(Math.PI * x) / (Math.PI * x);
                taps[k] = sinc * besselI0(KAISER_BETA * Math.sqrt(1 - fromCentre * fromCentre));
                sum += taps[k];
            }
            filters[step] = new UnsafeBuffer(table, step * bytes, bytes);
            for (int k = 0; k < TAPS; k++) {
                filters[step].putFloat(k * Float.BYTES, (float) (taps[k] / sum));
            }
        }
        return filters;
    }

    private static double besselI0(double x) {
        double term = 1;
        double sum = 1;
        for (int k = 1; k < 20; k++) {
            term *= x * x / (4 * k * k);
            sum += term;
        }
        return sum;
    }
}
