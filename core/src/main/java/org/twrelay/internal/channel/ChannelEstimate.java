package org.twrelay.internal.channel;

import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/** What one sounding shows. Its {@link SoundingEstimator} writes it. */
public final class ChannelEstimate {
    /** -6 dB. A beam on a channel with a larger error, against its power, loses the 1 dB that makes an outage. */
    static final double LARGEST_ERROR = 0.25;

    /** The channel times the terminal's amplitude, at each point of the band in turn. */
    final double[] channel;

    final double[] direction;
    final LinkReport report;
    /** Where in the preamble the pilot, or a blind sounding, was found to start. */
    int start;

    boolean heard;
    double explainedShare;
    boolean outlastsFit;

    /** Whether an interferer hit the sounding, and the power of the error that it left, over the channel's. */
    boolean collided;

    double error;

    private final Band band;

    ChannelEstimate(Plan plan) {
        band = plan.band();
        channel = new double[2 * plan.antennas() * band.points()];
        direction = plan.isWideband() ? new double[2 * plan.antennas()] : channel;
        report = new LinkReport(plan.frame().hasBeacon(), plan.frame().version());
    }

    /** The one vector that stands best for the channel: the estimate's own array, not a copy. */
    public double[] direction() {
        return direction;
    }

    /** The share of the sounding that the direction explains. */
    public double explainedShare() {
        return explainedShare;
    }

    /** Whether the paths are spread so widely that what the estimate leaves out is probably more of them. */
    public boolean outlastsFit() {
        return outlastsFit;
    }

    /** Summed over the antennas and the points of the band. */
    public double energy() {
        return ComplexVectors.energy(channel);
    }

    /** The terminal's power behind a beam, over the band. */
    public double powerAlong(double[] beam) {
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

    ChannelEstimate heard(boolean wasHeard) {
        heard = wasHeard;
        return this;
    }
}
