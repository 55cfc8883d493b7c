package org.twrelay.internal.dsp;

/** What a linear equaliser of minimum mean square error leaves of a signal whose SINR varies across its band. */
public final class Mmse {
    private Mmse() {}

    /** The errors 1 / (1 + SINR) average, so the worst frequencies count most. The weights add up to 1. */
    public static double sinr(double[] sinrs, double[] weights) {
        double error = 0;
        for (int k = 0; k < weights.length; k++) {
            error += weights[k] / (1 + sinrs[k]);
        }
        return 1 / error - 1;
    }
}
