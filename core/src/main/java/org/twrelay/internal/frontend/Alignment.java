package org.twrelay.internal.frontend;

import org.twrelay.internal.dsp.ComplexVectors;

/** What a precoder has to take out of each antenna's samples. It hands out its own arrays, not copies. */
public final class Alignment {
    private final double[] dc;
    private final double[] receiveSkews;
    private final double[] transmitSkews;

    public Alignment(int antennas) {
        dc = new double[2 * antennas];
        receiveSkews = new double[antennas];
        transmitSkews = new double[antennas];
    }

    /** The last are how many samples later each antenna transmits than it receives. */
    public void set(double[] offsets, double[] skews, double[] transmitDelays) {
        ComplexVectors.copy(offsets, dc);
        for (int m = 0; m < skews.length; m++) {
            receiveSkews[m] = skews[m];
            transmitSkews[m] = skews[m] + transmitDelays[m];
        }
    }

    /** Interleaved. */
    public double[] dc() {
        return dc;
    }

    /** How many samples late each antenna receives. */
    public double[] receiveSkews() {
        return receiveSkews;
    }

    public double[] transmitSkews() {
        return transmitSkews;
    }
}
