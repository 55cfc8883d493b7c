package org.twrelay.internal.diagnostics;

import org.twrelay.internal.plan.Plan;

/** What the relay has heard that its model of the air leaves out. The {@link ImpairmentMonitor} writes it. */
public final class Impairments {

    /** How many frames this one stands for, or 0 where nothing was measured, since that takes time. */
    int frames;

    /** Each terminal's channel times its amplitude as it was sounded, before any prediction. */
    final double[][] sounded;
    /** The same at the plan's checked frequencies, where {@link #hasBand}. */
    final double[][][] band;

    boolean hasBand;
    /** The larger of the terminals' root-mean-square delay spreads, from that; or NaN. */
    double spreadSamples;

    /** Each antenna's downlink over its uplink. */
    final double[] reciprocity;

    /** The share of a sounding that the terminal's transmitter and the relay's receivers distort. */
    double distortion;

    /** Whether that is more likely to be paths that come too late for a filter of this length. */
    boolean latePaths;
    /** For each terminal, how far its channel will be from the one solved for in mid-slot, as a share of its power. */
    final double[] uplinkChange = new double[2];

    final double[] downlinkChange = new double[2];
    /** For each terminal, the power of its payload over that of its sounding. */
    final double[] payloadLevel = {1, 1};

    /** And the mean power of the bursts from elsewhere that were heard with it, over its own. */
    final double[] interference = new double[2];

    /** Whether something else is heard in the band, even if the relay nulls it. */
    boolean hasInterferer;

    public Impairments(Plan plan) {
        int antennas = plan.antennas();

        sounded = new double[2][2 * antennas];
        band = new double[2][plan.checkedFrequencies().length][2 * antennas];
        reciprocity = new double[2 * antennas];
    }
}
