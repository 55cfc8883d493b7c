package org.twrelay.app.sweep;

import java.util.stream.DoubleStream;
import org.twrelay.Frame;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.DelayProfile;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.precoding.LinkAdapter;
import org.twrelay.internal.precoding.RelayUpdate;

/** The relay's own design for true channels with multipath, for one length of filter. One thread owns it. */
final class SpreadTrial {
    static final double RATE_HZ = 20e6;

    private static final Frame FRAME = Frame.pilot(4096, 256, 8, false);

    /** Every length is fitted and judged on the finest grid, so that none is flattered by a coarse one. */
    private static final Band BAND = Band.of(FRAME, Taps.MOST_TAPS);

    /** The relay takes the paths' common delay out. */
    private static final double MEAN_DELAY = DelayProfile.TDL_A.taps().stream()
            .mapToDouble(path -> path.share() * path.delay())
            .sum();

    private final int taps;
    private final LinkAdapter designer;
    private final RelayUpdate design;

    SpreadTrial(Experiment experiment, int taps) {
        this.taps = taps;
        RadioInfo radio = new RadioInfo(experiment.antennas(), RATE_HZ, SampleFormat.CF32, RadioInfo.Timing.RECORDED);
        Plan plan = Plan.of(
                        radio,
                        FRAME,
                        new RelayOptions()
                                .solver(experiment.methods().get(0), experiment.steps())
                                .taps(taps))
                .over(BAND);
        designer = new LinkAdapter(plan);
        design = new RelayUpdate(plan);
    }

    /** The power in dB for a trial's powers, noises and targets, or infinity where the targets are not met. */
    double powerDb(Trial trial, double spreadSeconds) {
        int values = 2 * trial.problem.antennas();
        double[][] channels = new double[2][values * BAND.points()];
        for (DelayProfile.Tap path : DelayProfile.TDL_A.taps()) {
            double[] gains = DoubleStream.generate(() -> trial.gaussian(path.share()))
                    .limit(2L * values)
                    .toArray();
            for (int k = 0; k < BAND.points(); k++) {
                double phase = -2 * Math.PI * BAND.frequency(k) * (path.delay() - MEAN_DELAY) * spreadSeconds * RATE_HZ;
                double re = Math.cos(phase);
                double im = Math.sin(phase);
                for (int j = 0; j < gains.length; j += 2) {
                    channels[j / values][k * values + j % values] += re * gains[j] - im * gains[j + 1];
                    channels[j / values][k * values + j % values + 1] += re * gains[j + 1] + im * gains[j];
                }
            }
        }
        design.problem().copyFrom(trial.problem);
        design.estimate.setChannels(channels[0], channels[1], channels[0], channels[1]);
        if (taps == 1) {
            trial.problem.setTargets(
                    trial.problem.target(0) / Waveform.SAMPLES_PER_SYMBOL,
                    trial.problem.target(1) / Waveform.SAMPLES_PER_SYMBOL);
            return OneMatrix.powerDb(trial, design.estimate, BAND);
        }
        designer.design(design, 0);
        return design.status().hasMatrix() ? Decibels.of(design.power()) : Double.POSITIVE_INFINITY;
    }
}
