package org.twrelay.internal.channel;

/** The power of the error to expect in each terminal's channel, over the channel's own. Each starts at 0. */
public final class ChannelErrors {
    private final double[][] errors = new double[2][3];

    public void set(int terminal, double sounding, double uplink, double downlink) {
        errors[terminal][0] = sounding;
        errors[terminal][1] = uplink;
        errors[terminal][2] = downlink;
    }

    /** What an interferer left in the sounding. */
    public double sounding(int terminal) {
        return errors[terminal][0];
    }

    /** What a prediction for the uplink slot expects of itself; 0 where there is none. */
    public double uplink(int terminal) {
        return errors[terminal][1];
    }

    public double downlink(int terminal) {
        return errors[terminal][2];
    }
}
