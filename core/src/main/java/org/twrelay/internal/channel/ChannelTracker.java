package org.twrelay.internal.channel;

import org.twrelay.RelayOptions;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frontend.NoiseEstimator;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/** Follows one terminal from sounding to sounding: its channels as they will be in each slot, and its noise. */
final class ChannelTracker {
    /** The channels to solve for, at each point of the band in turn. */
    final double[] uplink;

    final double[] downlink;

    private final Band band;
    private final ChannelPredictor predictor;
    private final TerminalNoiseEstimator reportedNoise;
    private final double uplinkFrames;
    private final double downlinkFrames;
    private final boolean predicts;
    private final boolean beacon;
    private final double amplitude;
    private final double givenNoise;
    private final int terminal;
    private long lastReportedFrame = Long.MIN_VALUE;

    ChannelTracker(Plan plan, int terminal) {
        this.terminal = terminal;
        band = plan.band();
        uplink = new double[2 * plan.antennas() * band.points()];
        downlink = new double[uplink.length];
        predictor = new ChannelPredictor(uplink.length / 2);
        reportedNoise = new TerminalNoiseEstimator(plan);
        uplinkFrames = plan.payloadDelaySamples(terminal) / plan.frame().periodSamples();
        downlinkFrames = uplinkFrames + 0.5;
        predicts = plan.get(RelayOptions.PREDICT);
        beacon = plan.frame().hasBeacon();
        amplitude = Math.sqrt(plan.terminalPower(terminal));
        givenNoise = plan.terminalNoise(terminal);
    }

    /** Takes a sounding that was heard. Returns whether the terminal has said all that the relay needs. */
    boolean update(long frame, ChannelEstimate sounding, double[] reciprocity) {
        ComplexVectors.copy(sounding.channel, uplink);
        ComplexVectors.scale(uplink, 1 / amplitude);
        ComplexVectors.multiply(reciprocity, uplink, downlink);
        if (beacon && !sounding.collided) {
            reportedNoise.update(frame, downlink, sounding.report);
        }
        if (predicts) {
            weigh(uplink, false);
            predictor.update(frame, uplink, !sounding.collided);
            predictor.at(uplinkFrames, uplink);
            predictor.at(downlinkFrames, downlink);
            ComplexVectors.multiply(reciprocity, downlink, downlink);
            weigh(uplink, true);
            weigh(downlink, true);
        }
        return !beacon || reportedNoise.isKnown();
    }

    /** A terminal repeats its report until it has a newer one, so each is passed on only once. */
    void describe(long frame, ChannelEstimate sounding, ChannelErrors errors, Feedback feedback) {
        errors.set(terminal, sounding.error, predictor.errorAt(uplinkFrames), predictor.errorAt(downlinkFrames));
        int age = sounding.report.sinrAgeFrames;
        boolean isNew = age > 0 && frame - age != lastReportedFrame;
        feedback.set(terminal, isNew ? sounding.report.sinrDb : Double.NaN, age);
        lastReportedFrame = isNew ? frame - age : lastReportedFrame;
    }

    /** As it reports it, as the user gave it, or else like the relay's own. */
    double terminalNoise(NoiseEstimator relay) {
        if (beacon) {
            return reportedNoise.power();
        }
        return Double.isNaN(givenNoise) ? relay.floorPower() : givenNoise;
    }

    /** The band's edges are mostly noise, so the predictor sees each point by its weight. */
    private void weigh(double[] channel, boolean undo) {
        for (int k = 0, j = 0; k < band.points(); k++) {
            double factor = Math.sqrt(undo ? 1 / band.weight(k) : band.weight(k));
            for (int end = j + channel.length / band.points(); j < end; j++) {
                channel[j] *= factor;
            }
        }
    }
}
