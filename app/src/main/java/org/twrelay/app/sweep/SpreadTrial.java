package org.twrelay.app.sweep;

import java.util.stream.DoubleStream;
import org.twrelay.bridge.DelayProfile;
import org.twrelay.internal.beamforming.MultipathPower;
import org.twrelay.internal.dsp.Decibels;

/** Draws channels with multipath, for the relay's own design with one length of filter. One thread owns it. */
final class SpreadTrial {
    /** That of a Wi-Fi channel. */
    static final double RATE_HZ = 20e6;

    private static final double[] FREQUENCIES = MultipathPower.frequencies();

    /** The relay takes the paths' common delay out. */
    private static final double MEAN_DELAY = DelayProfile.TDL_A.taps().stream()
            .mapToDouble(path -> path.share() * path.delay())
            .sum();

    private final MultipathPower power;

    SpreadTrial(Experiment experiment, int taps) {
        power = new MultipathPower(
                experiment.antennas(), experiment.rivals().get(0).options().taps(taps));
    }

    /** The power in dB for a trial's powers, noises and targets, or infinity where the targets are not met. */
    double powerDb(Trial trial, double spreadSeconds) {
        int values = 2 * trial.problem.antennas();
        double[][] channels = new double[2][values * FREQUENCIES.length];
        for (DelayProfile.Tap path : DelayProfile.TDL_A.taps()) {
            double[] gains = DoubleStream.generate(() -> trial.gaussian(path.share()))
                    .limit(2L * values)
                    .toArray();
            for (int k = 0; k < FREQUENCIES.length; k++) {
                double phase = -2 * Math.PI * FREQUENCIES[k] * (path.delay() - MEAN_DELAY) * spreadSeconds * RATE_HZ;
                double re = Math.cos(phase);
                double im = Math.sin(phase);
                for (int j = 0; j < gains.length; j += 2) {
                    channels[j / values][k * values + j % values] += re * gains[j] - im * gains[j + 1];
                    channels[j / values][k * values + j % values + 1] += re * gains[j + 1] + im * gains[j];
                }
            }
        }
        return Decibels.of(power.of(trial.problem, channels[0], channels[1]));
    }
}
