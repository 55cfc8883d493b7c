package org.twrelay.internal.estimation;

import java.util.Arrays;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;

/**
 * What the relay knows of the air from some sample on. It travels in the ring, and belongs to whichever stage has it.
 */
public final class ChannelState {
    /** With the channels at the middle point of the band. */
    public final Problem problem;

    /** By terminal and point of the band. A caller's channels are only in the problem. */
    private final double[][][] uplinks;

    private final double[][][] downlinks;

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

    public final Impairments evidence;

    public ChannelState(Plan plan) {
        int antennas = plan.antennas();
        evidence = new Impairments(plan);
        problem = new Problem(antennas);
        noisePower = new double[antennas];
        Arrays.fill(noisePower, Double.NaN);
        dc = new double[2 * antennas];
        receiveSkew = new double[antennas];
        transmitSkew = new double[antennas];
        uplinks = new double[2][plan.band().points()][2 * antennas];
        downlinks = new double[2][plan.band().points()][2 * antennas];
    }

    /** Takes each terminal's channels at each point of the band in turn. */
    public void setChannels(double[] uplink1, double[] uplink2, double[] downlink1, double[] downlink2) {
        split(uplink1, uplinks[0]);
        split(uplink2, uplinks[1]);
        split(downlink1, downlinks[0]);
        split(downlink2, downlinks[1]);
        int middle = uplinks[0].length / 2;
        problem.setChannels(uplinks[0][middle], uplinks[1][middle])
                .setDownlink(downlinks[0][middle], downlinks[1][middle]);
    }

    public double[] uplink(int terminal, int point) {
        return uplinks[terminal].length == 1 ? problem.uplink(terminal) : uplinks[terminal][point];
    }

    public double[] downlink(int terminal, int point) {
        return downlinks[terminal].length == 1 ? problem.downlink(terminal) : downlinks[terminal][point];
    }

    private static void split(double[] inTurn, double[][] points) {
        for (int k = 0; k < points.length; k++) {
            System.arraycopy(inTurn, k * points[k].length, points[k], 0, points[k].length);
        }
    }
}
