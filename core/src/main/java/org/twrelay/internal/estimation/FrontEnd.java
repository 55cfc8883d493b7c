package org.twrelay.internal.estimation;

import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.FractionalDelay;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Plan;

/** Learns each antenna's skew and DC offset from the preamble of a frame, and takes them out of that preamble. */
final class FrontEnd {
    private static final int AVERAGED_FRAMES = 64;

    private final boolean deskew;
    private final boolean removeDc;
    private final int quietStart;
    private final int quietLength;
    private final Kernel kernel;
    private final SampleBlock ones;
    private final SampleBlock sums;
    private final SkewEstimator skews;
    private final SkewFilter filter;

    private final double[] dc;
    private int averaged;

    FrontEnd(Plan plan) {
        deskew = plan.deskews();
        removeDc = plan.get(RelayOptions.REMOVE_DC);
        quietStart = plan.frame().quiet().start();
        quietLength = plan.frame().quiet().length();
        kernel = plan.kernel();
        ones = new SampleBlock(1, quietLength, SampleFormat.CF32);
        for (int n = 0; n < quietLength; n++) {
            ones.set(0, n, 1, 0);
        }
        sums = new SampleBlock(plan.antennas(), 1, SampleFormat.CF32);
        skews = new SkewEstimator(plan.kernel(), plan.antennas(), plan.frame());
        // A shorter filter would hide more of the noise beyond the signals' band, and the quiet window would read low.
        filter = new SkewFilter(plan.kernel(), plan.antennas(), deskew ? FractionalDelay.WIDEST : FractionalDelay.NONE);
        dc = new double[2 * plan.antennas()];
    }

    /** Corrects a preamble of floats, which shortens it by the filter's reach unless it is all of the slot. */
    void correct(SampleBlock preamble, SampleBlock corrected, boolean wholeSlot, ChannelState estimate) {
        if (deskew) {
            skews.update(preamble);
        }
        if (removeDc) {
            averageDc(preamble);
        }
        for (int m = 0; m < preamble.antennas(); m++) {
            estimate.receiveSkew[m] = skews.skewSamples(m);
        }
        System.arraycopy(dc, 0, estimate.dc, 0, dc.length);
        filter.setDc(dc);
        filter.setAdvances(estimate.receiveSkew);
        filter.process(preamble, corrected, true, wholeSlot, null);
    }

    /** Corrects other floats of the same slot. */
    void correctAgain(SampleBlock samples, SampleBlock corrected) {
        filter.process(samples, corrected, true, true, null);
    }

    double skewSamples(int antenna) {
        return skews.skewSamples(antenna);
    }

    private void averageDc(SampleBlock preamble) {
        averaged = Math.min(averaged + 1, AVERAGED_FRAMES);
        kernel.correlate(preamble, quietStart, ones, 0, 0, quietLength, 1, sums);
        for (int m = 0; m < preamble.antennas(); m++) {
            double re = (double) sums.re(m, 0) / quietLength;
            double im = (double) sums.im(m, 0) / quietLength;
            // A mean beyond full scale is a damaged sample, and would take many frames to forget.
            if (ComplexVectors.squared(re, im) < 1) {
                dc[2 * m] += (re - dc[2 * m]) / averaged;
                dc[2 * m + 1] += (im - dc[2 * m + 1]) / averaged;
            }
        }
    }
}
