package org.twrelay.internal.estimation;

import java.util.Arrays;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.plan.Plan;

/** Turns the preamble of a frame into the solver's problem. */
final class ChannelSounder {
    final NoiseEstimator noise;
    final ChannelTracker[] terminals = new ChannelTracker[2];

    private final int periodSamples;
    private final boolean[] heard = new boolean[2];

    ChannelSounder(Plan plan, Calibrator calibrator) {
        periodSamples = plan.frame().periodSamples();
        noise = new NoiseEstimator(plan.kernel(), plan.antennas(), plan.frame().quiet(), plan.get(RelayOptions.WHITEN));
        Arrays.setAll(terminals, i -> new ChannelTracker(plan, i, noise, calibrator));
    }

    /** Fills the estimate, and returns true, if both terminals were heard. */
    boolean estimate(SampleBlock preamble, ChannelState estimate) {
        long frame = Math.floorDiv(preamble.time(), periodSamples);
        noise.update(preamble);
        heard[0] = terminals[0].listen(preamble, frame);
        heard[1] = terminals[1].listen(preamble, frame);
        if (!heard[0] || !heard[1]) {
            return false;
        }
        estimate.setChannels(terminals[0].uplink, terminals[1].uplink, terminals[0].downlink, terminals[1].downlink);
        estimate.problem
                .setRelayNoiseFactor(noise.factor)
                .setTerminalNoises(terminals[0].terminalNoise(), terminals[1].terminalNoise());
        estimate.frame = frame;
        for (int i = 0; i < 2; i++) {
            ChannelTracker terminal = terminals[i];
            terminal.passOnReport(estimate, i);
            boolean predicted = terminal.predictor.isUseful();
            estimate.uplinkError[i] = predicted ? terminal.predictor.errorAt(terminal.uplinkFrames) : 0;
            estimate.downlinkError[i] = predicted ? terminal.predictor.errorAt(terminal.downlinkFrames) : 0;
            estimate.explainedShare[i] = terminal.sounding.explainedShare;
            estimate.soundingError[i] = terminal.sounding.error;
        }
        for (int m = 0; m < estimate.noisePower.length; m++) {
            estimate.noisePower[m] = noise.power(m);
        }
        return true;
    }

    /**
     * How many of the last frame's soundings an interferer hit. A terminal that is out of its place is no interferer.
     */
    int hits() {
        return (terminals[0].sounding.hit && heard[1] ? 1 : 0) + (terminals[1].sounding.hit && heard[0] ? 1 : 0);
    }

    boolean heard(int terminal) {
        return heard[terminal];
    }
}
