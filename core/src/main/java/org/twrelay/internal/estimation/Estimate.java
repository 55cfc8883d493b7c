package org.twrelay.internal.estimation;

import java.util.Arrays;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;

/**
 * What the relay knows of the air from some sample on. It travels in the ring, and belongs to whichever stage has it.
 */
public final class Estimate {
    public final Problem problem;
    /** For each terminal, the share of its sounding that one channel vector explains; NaN for a caller's channels. */
    public final double[] explainedShare = {Double.NaN, Double.NaN};

    public final double[] noisePower;
    /** Each antenna's DC offset, interleaved. */
    public final double[] dc;
    /** How many samples late each antenna receives. */
    public final double[] receiveSkew;
    /** How many samples late each antenna transmits. */
    public final double[] transmitSkew;

    /** For each terminal, the power of the error that an interferer left in its channel, over the channel's. */
    public final double[] soundingError = new double[2];

    /** The errors that a prediction expects of itself, likewise; 0 where there is none. */
    public final double[] uplinkError = new double[2];

    public final double[] downlinkError = new double[2];

    /** The number of this frame on the radio's clock. */
    public long frame;
    /** For each terminal, an SINR that it has newly reported, or NaN; and the frame in which it measured that. */
    public final double[] reportedSinrDb = {Double.NaN, Double.NaN};

    public final long[] reportedFrame = new long[2];

    public final Evidence evidence;

    public Estimate(Plan plan) {
        int antennas = plan.antennas();
        evidence = new Evidence(plan);
        problem = new Problem(antennas);
        noisePower = new double[antennas];
        Arrays.fill(noisePower, Double.NaN);
        dc = new double[2 * antennas];
        receiveSkew = new double[antennas];
        transmitSkew = new double[antennas];
    }
}
