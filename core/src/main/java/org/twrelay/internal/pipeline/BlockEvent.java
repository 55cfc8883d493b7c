package org.twrelay.internal.pipeline;

import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.SampleBlock;
import org.twrelay.internal.plan.Plan;

/**
 * One entry of the ring: a block of an uplink slot as it was received, and whatever changes at its first sample. The
 * receive stage fills it, the solver stage adds the weights, and the transmit stage reads it. The ring's sequences hand
 * it on.
 */
final class BlockEvent {
    final SampleBlock block;
    /** When the block's last sample was due, as {@link System#nanoTime}. */
    long dueNs;

    /** Whether this is the last event, which has no samples. */
    boolean endsRun;

    /** How many frames, from the time of this event with no samples on, fell into a gap. */
    long skippedFrames;

    boolean opensFrame;
    boolean closesFrame;
    /** Whether the slot ends here because samples are missing. */
    boolean truncated;
    /** Why nothing of this frame may be relayed, if the receive stage knows a reason. */
    @Nullable
    Counter silence;

    int firstPilotAntenna;
    int pilotAntennas;
    float pilotAmplitude;

    /** How late the relay's own pilots came back in the frame before, or NaN. */
    double lateSamples;

    /** Whether the update is new. */
    boolean updated;

    final RelayUpdate update;

    BlockEvent(Plan plan) {
        block = new SampleBlock(
                plan.antennas(), capacitySamples(plan), plan.radio().format());
        update = new RelayUpdate(plan);
    }

    /** A slot's first block holds the whole preamble, so that the weights are known before any of the slot is sent. */
    static int capacitySamples(Plan plan) {
        return Math.max(
                plan.blockSamples(),
                Math.max(plan.preambleSamples(), plan.frame().echoEnd()));
    }

    /** Leaves it with no samples and no news. */
    void reset(long time) {
        block.setSpan(time, 0);
        endsRun = false;
        skippedFrames = 0;
        opensFrame = false;
        closesFrame = false;
        truncated = false;
        silence = null;
        pilotAntennas = 0;
        lateSamples = Double.NaN;
        updated = false;
    }
}
