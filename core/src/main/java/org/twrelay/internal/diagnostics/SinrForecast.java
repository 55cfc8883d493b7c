package org.twrelay.internal.diagnostics;

import org.twrelay.LinkStatus;
import org.twrelay.internal.beamforming.SinrSpectrum;
import org.twrelay.internal.plan.Plan;

/** What the relay expects each terminal to get in a frame, from all that it has heard. */
public final class SinrForecast {
    final double[] sinrs = {Double.NaN, Double.NaN};
    final double[] outageChances = new double[2];

    /** How far under its target a link would be in an outage. */
    final double[] shortfallsDb = new double[2];

    /** What each {@link LinkStatus.Cause} costs it in a bad frame, by its ordinal. */
    final double[][] lossesDb = new double[2][LinkStatus.Cause.values().length];

    final SinrSpectrum spectrum;

    public SinrForecast(Plan plan) {
        spectrum = new SinrSpectrum(plan.checkedFrequencies().length);
    }

    /** The linear SINR, as likely to be too high as too low; NaN in a frame that has no forecast. */
    public double sinr(int terminal) {
        return sinrs[terminal];
    }

    /** What one matrix gives across the band, in the frames where that was measured. */
    public SinrSpectrum spectrum() {
        return spectrum;
    }
}
