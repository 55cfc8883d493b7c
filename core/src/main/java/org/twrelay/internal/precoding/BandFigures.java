package org.twrelay.internal.precoding;

import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.plan.Plan;

/** What a design gives at each of some frequencies, for a person to look at. It belongs to whoever has the design. */
public final class BandFigures {
    /** In cycles a sample. */
    public final double[] frequencies;

    /** Each link's linear SINR, and the relay's power if the whole band were like that frequency. */
    public final double[][] sinrs;

    public final double[] powers;

    /** One matrix has them only in the frames whose band was checked. */
    public boolean known;

    public BandFigures(Plan plan) {
        frequencies = plan.isWideband() ? plan.band().frequencies() : plan.checkedFrequencies();
        sinrs = new double[2][frequencies.length];
        powers = new double[frequencies.length];
    }

    public void copyFrom(BandFigures other) {
        ComplexVectors.copy(other.sinrs[0], sinrs[0]);
        ComplexVectors.copy(other.sinrs[1], sinrs[1]);
        ComplexVectors.copy(other.powers, powers);
        known = other.known;
    }
}
