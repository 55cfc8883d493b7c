package org.twrelay.bridge.internal.sim;

import org.twrelay.Option;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.Decibels;

/** A testbed's own copy of its options, with the figures that follow from them in linear units. */
public record Scene(TestbedOptions options) {
    public Scene {
        options = new TestbedOptions(options);
        int antennas = options.get(TestbedOptions.ANTENNAS);
        for (double[][] pair : options.get(TestbedOptions.MEASURED_CHANNELS)) {
            if (pair.length != 2
                    || pair[0].length != pair[1].length
                    || !Double.isFinite(ComplexVectors.energy(pair[0]) + ComplexVectors.energy(pair[1]))) {
                throw new IllegalArgumentException("measuredChannels: give pairs of finite channels of one length");
            }
            int measured = pair[0].length / 2;
            if (measured != antennas) {
                throw new IllegalArgumentException("the measured channels are for " + measured + " antennas, not "
                        + antennas + "; set radio.antennas = " + measured);
            }
        }
    }

    <T> T get(Option<TestbedOptions, T> option) {
        return options.get(option);
    }

    int antennas() {
        return get(TestbedOptions.ANTENNAS);
    }

    double sampleRateHz() {
        return get(TestbedOptions.SAMPLE_RATE_HZ);
    }

    double noisePower() {
        return Decibels.toPower(get(TestbedOptions.NOISE_DB));
    }

    double channelPower() {
        return overNoise(get(TestbedOptions.SNR_DB));
    }

    double interfererPower() {
        return options.find(TestbedOptions.INTERFERER_DB).map(this::overNoise).orElse(0.0);
    }

    double target(int terminal) {
        return Decibels.toPower(get(TestbedOptions.TARGETS_DB).get(terminal));
    }

    private double overNoise(double decibels) {
        return Decibels.toPower(decibels + get(TestbedOptions.NOISE_DB));
    }
}
