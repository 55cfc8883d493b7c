package org.twrelay.internal.pipeline;

import com.lmax.disruptor.EventPoller;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayListener;
import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.kernel.Weights;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.waveform.Waveform;
import org.twrelay.solver.Status;

/** Applies A to each block as it arrives, and sends the result for the same place in slot 2. One thread owns it. */
final class TransmitStage implements EventPoller.Handler<BlockEvent> {
    /** A block may be this much over the power limit, as a short stretch of a signal within the limit often is. */
    private static final double POWER_TOLERANCE = 2;
    /** A block shorter than this is allowed the energy of one this long. */
    private static final int POWER_WINDOW_SAMPLES = 64;

    private final Radio radio;
    private final Kernel kernel;
    private final Counters counters;
    private final NanoClock clock;
    private final RelayListener[] listeners;
    private final Turnaround turnaround;
    private final FrameLedger ledger;
    private final BurstSender sender;
    private final Weights weights;
    private final Meter meter;
    private final SampleBlock out;
    private final @Nullable SampleBlock beacon;
    private final int turnSamples;
    private final double cutOffPower;

    /** Why there is no matrix to apply, or null while there is one. */
    private @Nullable Counter noMatrix = Counter.FRAMES_UNHEARD;

    TransmitStage(Pipeline.Wiring wiring, RelayListener[] listeners, Turnaround turnaround) {
        Plan plan = wiring.plan();
        radio = wiring.radio();
        kernel = plan.kernel();
        counters = wiring.counters();
        clock = wiring.clock();
        this.listeners = listeners;
        this.turnaround = turnaround;
        ledger = new FrameLedger(counters, listeners);
        sender = new BurstSender(wiring);
        weights = new Weights(plan.antennas());
        meter = new Meter(plan.isOnAir() && !plan.isCorrected());
        out = new SampleBlock(plan.antennas(), Blocks.capacitySamples(plan), Blocks.ringFormat(plan));
        beacon = plan.frame().hasBeacon() ? beacon(plan) : null;
        turnSamples = plan.frame().turnSamples();
        cutOffPower = plan.isOnAir() ? POWER_TOLERANCE * plan.limit().total() : Double.POSITIVE_INFINITY;
    }

    @Override
    public boolean onEvent(BlockEvent event, long sequence, boolean endOfBatch) {
        if (event.opensFrame) {
            pollFailedBursts();
            ledger.open(event.time());
        }
        // Before the radio's reports: a burst that ran dry while samples were missing is an effect, not the cause.
        if (event.truncated) {
            ledger.mark(Counter.FRAMES_DAMAGED);
        }
        if (!event.opensFrame) {
            pollFailedBursts();
        }
        if (event.updated) {
            adopt(event);
        }
        if (event.silence != null) {
            noMatrix = event.silence;
        }
        if (event.block.length() > 0) {
            relay(event);
        }
        if (event.closesFrame || ledger.isAbandoned()) {
            sender.endBurst();
        }
        if (event.updated) {
            for (RelayListener listener : listeners) {
                listener.onUpdate(event);
            }
        }
        return false;
    }

    /** Called once the ring is empty. */
    void finish() {
        sender.endBurst();
        radio.flush();
        pollFailedBursts();
        ledger.settle();
    }

    private void pollFailedBursts() {
        for (long time = radio.pollFailedBurst(); time != Radio.NEVER; time = radio.pollFailedBurst()) {
            ledger.burstFailed(time - turnSamples);
        }
    }

    private void adopt(BlockEvent event) {
        Status status = event.solution.status();
        if (status.hasMatrix()) {
            weights.load(event.solution.matrix());
            sender.setAdvances(event.transmitAdvance);
            noMatrix = null;
        } else {
            noMatrix = status == Status.INVALID ? Counter.FRAMES_NOT_FINITE : Counter.FRAMES_INFEASIBLE;
        }
    }

    private void relay(BlockEvent event) {
        long sendTime = event.time() + turnSamples;
        // A recording with no frames is merely silent until its first channels.
        if (noMatrix != null && (turnSamples > 0 || noMatrix != Counter.FRAMES_UNHEARD)) {
            ledger.mark(noMatrix);
        }
        boolean relayed = noMatrix == null && !ledger.isAbandoned() && apply(event.block);
        boolean withBeacon = beacon != null && event.opensFrame && event.block.length() >= beacon.length();
        if (event.pilotAntennas > 0) {
            sender.sendCalibrationPilots(sendTime, event.firstPilotAntenna, event.pilotAntennas);
        } else if (relayed || withBeacon) {
            out.setSpan(sendTime, event.block.length());
            if (beacon != null && withBeacon) {
                // The beacon goes out even when nothing else does: it is how a terminal finds the relay.
                out.copyFrom(beacon, 0, 0, beacon.length());
                out.setSpan(sendTime, relayed ? out.length() : beacon.length());
            }
            sender.send(out, event.closesFrame || !relayed);
            turnaround.record(clock.nanoTime() - event.dueNs);
        } else {
            sender.endBurst();
        }
    }

    /** Writes A·y to {@link #out}, and returns whether that is fit to send. */
    private boolean apply(SampleBlock block) {
        meter.reset();
        kernel.apply(weights, block, out, block.length(), meter);
        if (!Float.isFinite(meter.energy())) {
            if (turnSamples == 0) {
                zeroNonFinite(block.length());
                return true;
            }
            ledger.abandon(Counter.FRAMES_NOT_FINITE);
        } else if (meter.energy() > cutOffPower * Math.max(block.length(), POWER_WINDOW_SAMPLES)) {
            ledger.abandon(Counter.FRAMES_OVER_POWER);
        } else if (meter.clipped() > 0) {
            counters.add(Counter.SAMPLES_CLIPPED, meter.clipped());
        }
        return !ledger.isAbandoned();
    }

    /** Without frames there is none to mute, so a bad sample costs only itself. */
    private void zeroNonFinite(int length) {
        for (int n = 0; n < length; n++) {
            if (!Double.isFinite(Samples.power(out, n))) {
                out.clear(n, 1);
                counters.increment(Counter.SAMPLES_NOT_FINITE);
            }
        }
    }

    private static SampleBlock beacon(Plan plan) {
        int antennas = plan.antennas();
        int length = Waveform.BEACON_WINDOW_SAMPLES;
        float amplitude = (float) Math.sqrt(plan.beaconPower());
        float[] symbols = Waveform.symbols(Waveform.Code.BEACON, Waveform.BEACON_SYMBOLS);
        float[][] rows = new float[antennas][2 * length];
        for (int part = 0; part < Waveform.BEACON_PARTS; part++) {
            int from = part * Waveform.BEACON_PART_SYMBOLS;
            float[] row = rows[Waveform.beaconAntenna(part, antennas)];
            Waveform.addBurst(symbols, from, from + Waveform.BEACON_PART_SYMBOLS, row, Waveform.BEACON_START);
        }
        SampleBlock block = new SampleBlock(antennas, length, Blocks.ringFormat(plan));
        for (int m = 0; m < antennas; m++) {
            for (int n = 0; n < length; n++) {
                block.set(m, n, amplitude * rows[m][2 * n], amplitude * rows[m][2 * n + 1]);
            }
        }
        block.setSpan(0, length);
        return block;
    }
}
