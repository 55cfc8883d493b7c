package org.twrelay.internal.precoding;

import org.twrelay.internal.kernel.Taps;

/** What a design gives at each of some frequencies, for a person to look at. It belongs to whoever has the design. */
public final class SinrSpectrum {
    private static final int MOST_POINTS = 2 * Taps.MOST_TAPS;

    /** In cycles a sample. */
    public final double[] frequencies;

    /** Each link's linear SINR, and the relay's power if the whole band were like that frequency. */
    public final double[][] sinrs;

    public final double[] powers;

    /** How many entries of each are in use. */
    public int points;

    /** One matrix has them only in the frames whose band was checked. */
    public boolean known;

    /** Room for the most that any relay has. */
    public SinrSpectrum() {
        this(new double[MOST_POINTS]);
    }

    SinrSpectrum(double[] frequencies) {
        this.frequencies = frequencies;
        points = frequencies.length;
        sinrs = new double[2][frequencies.length];
        powers = new double[frequencies.length];
    }

    public void copyFrom(SinrSpectrum other) {
        points = other.points;
        System.arraycopy(other.frequencies, 0, frequencies, 0, points);
        System.arraycopy(other.sinrs[0], 0, sinrs[0], 0, points);
        System.arraycopy(other.sinrs[1], 0, sinrs[1], 0, points);
        System.arraycopy(other.powers, 0, powers, 0, points);
        known = other.known;
    }
}
