package org.twrelay.internal.estimation;

import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.plan.Plan;

/** All that the relay keeps about one terminal: its sounding, its reports, and where its channel is going. */
final class ChannelTracker {
    final ChannelEstimator sounding;
    /** The channels to solve for, at each point of the band in turn. */
    final double[] uplink;

    final double[] downlink;
    /** How long after the sounding the middle of each slot's payload comes, in frames. */
    final double uplinkFrames;

    final double downlinkFrames;
    final ChannelPredictor predictor;

    private final NoiseEstimator noise;
    private final Calibrator calibrator;
    private final TerminalNoiseEstimator reportedNoise;
    private final boolean predicts;
    private final boolean beacon;
    private final double amplitude;
    private final double givenNoise;
    private long lastReportedFrame = Long.MIN_VALUE;

    ChannelTracker(Plan plan, int terminal, NoiseEstimator noise, Calibrator calibrator) {
        Frame frame = plan.frame();
        this.noise = noise;
        this.calibrator = calibrator;
        sounding = plan.isWideband()
                ? new WidebandChannelEstimator(plan, terminal, noise)
                : new PilotChannelEstimator(plan, terminal, noise);
        uplink = new double[sounding.channel.length];
        downlink = new double[uplink.length];
        Frame.Window window = frame.soundingWindow(terminal);
        uplinkFrames = (frame.soundingWindow(1).end() + frame.slotSamples() - window.start() - window.end())
                / (2.0 * frame.periodSamples());
        downlinkFrames = uplinkFrames + 0.5;
        predictor = new ChannelPredictor(uplink.length / 2);
        reportedNoise = new TerminalNoiseEstimator(plan);
        predicts = plan.get(RelayOptions.PREDICT);
        beacon = frame.hasBeacon();
        amplitude = Math.sqrt(plan.terminalPower(terminal));
        givenNoise = plan.terminalNoise(terminal);
    }

    /** Returns whether the terminal was heard, and has said all that the relay needs. */
    boolean listen(SampleBlock preamble, long frame) {
        if (!sounding.estimate(preamble)) {
            return false;
        }
        ComplexVectors.copy(sounding.channel, uplink);
        ComplexVectors.scale(uplink, 1 / amplitude);
        calibrator.toDownlink(uplink, downlink);
        if (beacon && !sounding.hit) {
            reportedNoise.update(frame, downlink, sounding.report);
        }
        if (predicts) {
            weigh(uplink, 1);
            predictor.update(frame, uplink, !sounding.hit);
            predictor.at(downlinkFrames, uplink);
            calibrator.toDownlink(uplink, downlink);
            predictor.at(uplinkFrames, uplink);
            weigh(uplink, -1);
            weigh(downlink, -1);
        }
        return !beacon || reportedNoise.isKnown();
    }

    /** A terminal repeats its report until it has a newer one, so each is passed on only once. */
    void passOnReport(ChannelState estimate, int terminal) {
        long measuredIn = estimate.frame - sounding.report.sinrAgeFrames;
        boolean isNew = sounding.report.sinrAgeFrames > 0 && measuredIn != lastReportedFrame;
        estimate.reportedSinrDb[terminal] = isNew ? sounding.report.sinrDb : Double.NaN;
        estimate.reportedFrame[terminal] = measuredIn;
        lastReportedFrame = isNew ? measuredIn : lastReportedFrame;
    }

    double terminalNoise() {
        if (beacon) {
            return reportedNoise.power();
        }
        return Double.isNaN(givenNoise) ? noise.floorPower() : givenNoise;
    }

    /** The band's edges are mostly noise, so the predictor sees each point by its weight. A sign of -1 undoes that. */
    private void weigh(double[] channel, int sign) {
        for (int k = 0, j = 0; k < sounding.band.points(); k++) {
            double amplitude = Math.sqrt(sounding.band.weight(k));
            double factor = sign > 0 ? amplitude : 1 / amplitude;
            for (int end = j + 2 * sounding.antennas; j < end; j++) {
                channel[j] *= factor;
            }
        }
    }
}
