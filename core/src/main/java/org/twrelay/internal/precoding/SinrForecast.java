package org.twrelay.internal.precoding;

import org.twrelay.LinkStatus;
import org.twrelay.internal.dsp.Decibels;

/** What the relay expects one terminal to get in a frame, from all that it has heard. */
public final class SinrForecast {
    /** The linear SINR, as likely to be too high as too low. */
    public double sinr;

    public double outageChance;
    /** How far under its target the link would be in an outage. */
    public double shortfallDb;
    /** What each {@link LinkStatus.Cause} costs in a bad frame, by its ordinal. */
    public final double[] lossesDb = new double[LinkStatus.Cause.values().length];

    SinrForecast() {}

    void setLoss(LinkStatus.Cause cause, double ratio) {
        lossesDb[cause.ordinal()] = ratio > 1 ? Math.min(Decibels.of(ratio), 30) : 0;
    }
}
