package org.twrelay.internal.frontend;

import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.kernel.Kernel;

/** Each antenna's DC offset: the mean of its quiet windows, as an exponential average over frames. */
final class DcEstimator {
    /** With 128 samples a window, the estimate's own error is then 39 dB or more under the noise. */
    private static final int AVERAGED_FRAMES = 64;

    /** Interleaved. */
    final double[] offsets;

    private final Kernel kernel;
    private final Frame.Window quiet;
    private final SampleBlock ones;
    private final SampleBlock sums;
    private int averaged;

    DcEstimator(Kernel kernel, int antennas, Frame.Window quiet) {
        this.kernel = kernel;
        this.quiet = quiet;
        offsets = new double[2 * antennas];
        sums = new SampleBlock(antennas, 1, SampleFormat.CF32);
        ones = new SampleBlock(1, quiet.length(), SampleFormat.CF32);
        for (int n = 0; n < quiet.length(); n++) {
            ones.set(0, n, 1, 0);
        }
    }

    void update(SampleBlock preamble) {
        averaged = Math.min(averaged + 1, AVERAGED_FRAMES);
        kernel.correlate(preamble, quiet.start(), ones, 0, 0, quiet.length(), 1, sums);
        for (int m = 0; m < sums.antennas(); m++) {
            double re = (double) sums.re(m, 0) / quiet.length();
            double im = (double) sums.im(m, 0) / quiet.length();
            // A mean beyond full scale is a damaged sample, and would take many frames to forget.
            if (ComplexVectors.squared(re, im) < 1) {
                offsets[2 * m] += (re - offsets[2 * m]) / averaged;
                offsets[2 * m + 1] += (im - offsets[2 * m + 1]) / averaged;
            }
        }
    }
}
