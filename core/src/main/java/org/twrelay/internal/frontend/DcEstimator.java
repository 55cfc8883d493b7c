package org.twrelay.internal.frontend;

import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.RunningMedian;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;

/** Each antenna's DC offset: the mean of its quiet windows, as an exponential average over frames. */
final class DcEstimator {
    /** With 128 samples a window, the estimate's own error is then 39 dB or more under the noise. */
    private static final int AVERAGED_FRAMES = 64;

    /** The mean of a window of noise is five times as far off as usual once in thirty million. */
    private static final double FAR = 25;

    /** A median of seven is not moved by a run of three, which is no longer a burst but a new offset. */
    private static final int REMEMBERED_WINDOWS = 7;

    private static final int LASTING_WINDOWS = 3;

    /** Interleaved. */
    final double[] offsets;

    private final Kernel kernel;
    private final Frame.Window quiet;
    private final SampleBlock ones;
    private final SampleBlock sums;
    private final double[] means;
    private final RunningMedian usualChange = new RunningMedian(REMEMBERED_WINDOWS);
    private int averaged;
    private int farInARow;

    DcEstimator(Kernel kernel, int antennas, Frame.Window quiet) {
        this.kernel = kernel;
        this.quiet = quiet;
        offsets = new double[2 * antennas];
        means = new double[2 * antennas];
        sums = new SampleBlock(antennas, 1, SampleFormat.CF32);
        ones = new SampleBlock(1, quiet.length(), SampleFormat.CF32);
        for (int n = 0; n < quiet.length(); n++) {
            ones.set(0, n, 1, 0);
        }
    }

    void update(SampleBlock preamble) {
        kernel.correlate(preamble, quiet.start(), ones, 0, 0, quiet.length(), 1, sums);
        Samples.column(sums, 0, means);
        for (int j = 0; j < means.length; j++) {
            means[j] /= quiet.length();
        }
        // A burst or a damaged sample would take many frames to forget, and so would the offset from before a step.
        double change = ComplexVectors.distanceSquared(means, offsets);
        boolean far =
                usualChange.count() >= LASTING_WINDOWS ? change > FAR * usualChange.get() : change > sums.antennas();
        usualChange.add(change);
        farInARow = far ? farInARow + 1 : 0;
        if (farInARow % LASTING_WINDOWS == 0) {
            averaged = far ? 1 : Math.min(averaged + 1, AVERAGED_FRAMES);
            for (int j = 0; j < means.length; j++) {
                offsets[j] += (means[j] - offsets[j]) / averaged;
            }
        }
    }
}
