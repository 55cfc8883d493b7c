package org.twrelay.internal.pipeline;

import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.precoding.MeteredBlock;

/**
 * The only way to the radio's transmitter. It sends nothing that the meter objects to, and always ends a burst
 * properly.
 */
final class BurstSender {
    /** A block may be this much over the power limit, as a short stretch of a signal within the limit often is. */
    private static final double POWER_TOLERANCE = 2;

    private final Radio radio;
    private final Counters counters;
    private final int turnSamples;
    private final double cutOffPower;
    private final SampleBlock nothing;
    private final SampleBlock pilot;
    private final SampleBlock pilotOnOneRow;
    private final MeteredBlock outgoingPilot;
    private boolean open;
    private long sentUntil;

    BurstSender(Plan plan, Radio radio, Counters counters) {
        this.radio = radio;
        this.counters = counters;
        turnSamples = plan.frame().turnSamples();
        cutOffPower = plan.isOnAir() ? POWER_TOLERANCE * plan.limit().total() : Double.POSITIVE_INFINITY;
        pilot = Samples.blockOf(
                (float) Math.sqrt(plan.calibrationPilotPower()), Waveform.burst(Waveform.calibrationSymbols()));
        pilotOnOneRow = new SampleBlock(plan.antennas(), pilot.length(), SampleFormat.CF32);
        pilotOnOneRow.setSpan(0, pilot.length());
        outgoingPilot = new MeteredBlock(plan, pilot.length(), plan.radio().format(), plan.isOnAir());
        nothing = new SampleBlock(plan.antennas(), 1, plan.radio().format());
    }

    /** Sends samples a turn after their own time and returns null, or returns why they are not fit to send. */
    @Nullable
    Counter send(MeteredBlock outgoing, boolean endOfBurst) {
        Counter objection = admit(outgoing);
        if (objection == null && outgoing.block.length() > 0) {
            // Open until the radio has taken the end: if it throws, the burst is ended on the way out.
            open = true;
            sentUntil = outgoing.block.time() + outgoing.block.length();
            radio.transmit(outgoing.block, endOfBurst);
            open = !endOfBurst;
        }
        return objection;
    }

    boolean isOpen() {
        return open;
    }

    /** A burst left open would underflow, and make the radio ignore the next slot's time. */
    void endBurst() {
        if (open) {
            open = false;
            nothing.setSpan(sentUntil, 0);
            radio.transmit(nothing, true);
        }
    }

    void sendCalibrationPilots(long frameTime, int firstAntenna, int count, float amplitude) {
        for (int k = 0; k < count; k++) {
            pilotOnOneRow.clear(0, pilot.length());
            for (int n = 0; n < pilot.length(); n++) {
                pilotOnOneRow.set(firstAntenna + k, n, amplitude * pilot.re(0, n), amplitude * pilot.im(0, n));
            }
            long time = frameTime + (long) k * Waveform.CALIBRATION_SEGMENT_SAMPLES + Waveform.CALIBRATION_START;
            if (admit(outgoingPilot.copy(pilotOnOneRow, time)) == null) {
                radio.transmitAlone(outgoingPilot.block, firstAntenna + k);
            }
        }
    }

    private @Nullable Counter admit(MeteredBlock outgoing) {
        SampleBlock block = outgoing.block;
        if (Double.isFinite(outgoing.power())) {
            if (outgoing.power() > cutOffPower) {
                return Counter.FRAMES_OVER_POWER;
            }
        } else if (turnSamples > 0) {
            return Counter.FRAMES_NOT_FINITE;
        } else {
            zeroNonFinite(block);
        }
        if (outgoing.clipped() > 0) {
            counters.add(Counter.SAMPLES_CLIPPED, outgoing.clipped());
        }
        block.setSpan(block.time() + turnSamples, block.length());
        return null;
    }

    /** Without frames there is none to mute, so a bad sample costs only itself. */
    private void zeroNonFinite(SampleBlock block) {
        for (int n = 0; n < block.length(); n++) {
            if (!Double.isFinite(Samples.power(block, n))) {
                block.clear(n, 1);
                counters.increment(Counter.SAMPLES_NOT_FINITE);
            }
        }
    }
}
