package org.twrelay.internal.pipeline;

import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.estimation.Calibrator;
import org.twrelay.internal.estimation.ChannelEstimator;
import org.twrelay.internal.estimation.Conditioner;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Plan;

/** What the receive stage does with the first block of a sounded frame, and with the filter for all of its blocks. */
final class HeadAnalyser {
    final Calibrator calibrator;
    final Conditioner conditioner;

    private final Kernel kernel;
    private final Counters counters;
    private final int headSamples;
    private final boolean filtered;
    private final ChannelEstimator estimator;
    private final SampleBlock head;
    private final SampleBlock pilots;
    private final Meter meter = new Meter(false);

    HeadAnalyser(Plan plan, Counters counters) {
        this.counters = counters;
        kernel = plan.kernel();
        headSamples = Blocks.headSamples(plan);
        filtered = plan.isCorrected();
        calibrator = new Calibrator(plan);
        conditioner = new Conditioner(plan, Blocks.firstBlockSamples(plan));
        estimator = new ChannelEstimator(plan, calibrator);
        head = new SampleBlock(plan.antennas(), headSamples + SkewFilter.REACH, SampleFormat.CF32);
        pilots = new SampleBlock(plan.antennas(), calibrator.captureSamples(), SampleFormat.CF32);
    }

    /** Takes the block as received, which is the event's own unless the samples are filtered. */
    void analyse(SampleBlock received, BlockEvent event) {
        if (received.length() < headSamples) {
            event.silence = Counter.FRAMES_DAMAGED;
        } else if (!toFloats(received, head, headSamples)) {
            event.silence = Counter.FRAMES_NOT_FINITE;
        } else if (filtered) {
            conditioner.learn(head);
        }
        if (filtered) {
            conditioner.process(received, event.block, true, event.closesFrame);
        }
        if (event.silence != null) {
            return;
        }
        event.pilotAntennas = calibrator.antennasDue();
        event.firstPilotAntenna = calibrator.firstAntenna();
        if (event.pilotAntennas > 0) {
            event.silence = Counter.FRAMES_CALIBRATING;
        } else if (filtered && !toFloats(event.block, head, Math.min(headSamples, event.block.length()))) {
            event.silence = Counter.FRAMES_NOT_FINITE;
        } else {
            estimate(event);
        }
    }

    /** Takes the start of slot 2 in a calibration frame. */
    void absorbPilots(SampleBlock received) {
        if (toFloats(received, pilots, received.length())) {
            calibrator.absorb(pilots, counters);
        }
    }

    private void estimate(BlockEvent event) {
        event.updated = estimator.estimate(head, event.problem);
        for (int m = 0; m < event.noisePower.length; m++) {
            event.noisePower[m] = estimator.noisePower(m);
            event.transmitAdvance[m] = conditioner.skewSamples(m) + calibrator.delaySamples(m);
        }
        if (event.updated) {
            event.explainedShare[0] = estimator.explainedShare(0);
            event.explainedShare[1] = estimator.explainedShare(1);
        } else {
            event.silence = Counter.FRAMES_UNHEARD;
            counters.add(Counter.TERMINAL1_UNHEARD, estimator.heard(0) ? 0 : 1);
            counters.add(Counter.TERMINAL2_UNHEARD, estimator.heard(1) ? 0 : 1);
        }
    }

    /** Returns whether every sample is finite, so that one that is not never reaches an average. */
    private boolean toFloats(SampleBlock from, SampleBlock to, int length) {
        meter.reset();
        kernel.convert(from, to, 0, length, meter);
        to.setSpan(from.time(), length);
        return Float.isFinite(meter.energy());
    }
}
