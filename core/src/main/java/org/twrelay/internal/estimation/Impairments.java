package org.twrelay.internal.estimation;

import org.twrelay.internal.plan.Plan;

/**
 * What the relay has heard that its model of the air leaves out. It is gathered for some frames only, since that takes
 * time.
 */
public final class Impairments {
    /** Where the band is checked, in cycles a sample. There is no such check without pilots, nor with a filter. */
    public final double[] frequencies;

    /** How many frames this one stands for, or 0 where nothing was gathered. */
    public int frames;

    /** Each terminal's channel times its amplitude as it was sounded, before any prediction. */
    public final double[][] sounded;
    /** The same at those frequencies, where {@link #hasBand}. */
    public final double[][][] band;

    public boolean hasBand;
    /** The larger of the terminals' root-mean-square delay spreads, from that; or NaN. */
    public double spreadSamples;

    /** Each antenna's downlink over its uplink. */
    public final double[] reciprocity;

    /** The share of a sounding that the terminal's transmitter and the relay's receivers distort. */
    public double distortion;

    /** Whether that is more likely to be paths that come too late for a filter of this length. */
    public boolean latePaths;
    /** For each terminal, how far its channel will be from the one solved for in mid-slot, as a share of its power. */
    public final double[] uplinkChange = new double[2];

    public final double[] downlinkChange = new double[2];
    /** For each terminal, the power of its payload over that of its sounding. */
    public final double[] payloadLevel = {1, 1};

    /** And the mean power of the bursts from elsewhere that were heard with it, over its own. */
    public final double[] interference = new double[2];

    Impairments(Plan plan) {
        int antennas = plan.antennas();
        frequencies = plan.checkedFrequencies();
        sounded = new double[2][2 * antennas];
        band = new double[2][frequencies.length][2 * antennas];
        reciprocity = new double[2 * antennas];
    }
}
