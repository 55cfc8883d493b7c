package org.twrelay.internal.estimation;

import org.twrelay.SampleBlock;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/** What the relay makes of one terminal's sounding in each frame. */
abstract class ChannelEstimator {
    /** A channel with a larger error, against its power, is of no use. */
    static final double LARGEST_ERROR = 0.25;

    /** The channel times the terminal's amplitude, at each point of the band in turn. */
    final double[] channel;

    /** What the terminal last said. */
    final LinkReport report;

    final Band band;
    final int antennas;

    /** The share of the sounding that {@link #direction} explains. */
    double explainedShare;

    /** Whether the paths are spread so widely that what the estimate leaves out is probably more of them. */
    boolean outlastsFit;

    /**
     * Whether an interferer hit the sounding, and the power of the error that it left in the channel, over the
     * channel's.
     */
    boolean hit;

    double error;

    ChannelEstimator(Plan plan) {
        band = plan.band();
        antennas = plan.antennas();
        channel = new double[2 * antennas * band.points()];
        report = new LinkReport(plan.frame().hasBeacon(), plan.frame().version());
    }

    /** Returns whether the terminal was heard. */
    abstract boolean estimate(SampleBlock preamble);

    /** The one vector that stands best for the channel. */
    abstract double[] direction();

    /**
     * For a sounding that was heard: writes the channel at each of the {@link Impairments}'s frequencies, where it has
     * any, and returns the share of distortion in it. Returns NaN where there is no clean pilot to tell.
     */
    abstract double examine(SampleBlock preamble, double[][] across);

    /** The terminal's power behind a beam, over the band. */
    final double powerAlong(double[] beam) {
        double power = 0;
        for (int k = 0, at = 0; k < band.points(); k++) {
            double re = 0;
            double im = 0;
            for (int j = 0; j < beam.length; j += 2, at += 2) {
                re += beam[j] * channel[at] + beam[j + 1] * channel[at + 1];
                im += beam[j] * channel[at + 1] - beam[j + 1] * channel[at];
            }
            power += band.weight(k) * (re * re + im * im);
        }
        return power;
    }
}
