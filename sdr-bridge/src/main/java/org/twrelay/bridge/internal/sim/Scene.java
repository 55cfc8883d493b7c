package org.twrelay.bridge.internal.sim;

import java.util.List;
import org.twrelay.bridge.Modulation;
import org.twrelay.bridge.TestbedOptions;

/** A testbed's options, in linear units. */
public record Scene(
        int antennas,
        double sampleRateHz,
        long seed,
        double noisePower,
        double channelPower,
        double interfererPower,
        double coherenceFrames,
        List<double[][]> measuredChannels,
        TestbedOptions.Impairments impairments,
        Modulation modulation,
        int silentTerminal,
        double target1,
        double target2) {
    public Scene {
        for (double[][] pair : measuredChannels) {
            int measured = pair[0].length / 2;
            if (measured != antennas) {
                throw new IllegalArgumentException("the measured channels are for " + measured + " antennas, not "
                        + antennas + "; set radio.antennas = " + measured);
            }
        }
    }
}
