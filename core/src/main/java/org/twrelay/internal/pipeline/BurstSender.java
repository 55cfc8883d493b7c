package org.twrelay.internal.pipeline;

import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.waveform.Waveform;

/** The transmit stage's way to the radio: the skew filter, saturation, and bursts that always end properly. */
final class BurstSender {
    private final Radio radio;
    private final Kernel kernel;
    private final Counters counters;
    private final boolean deskew;
    private final boolean converts;
    private final SkewFilter filter;
    private final SampleBlock filtered;
    private final SampleBlock outgoing;
    private final Meter meter;
    private final float[] calibrationPilot;
    private boolean open;
    private long sentUntil;

    BurstSender(Pipeline.Wiring wiring) {
        Plan plan = wiring.plan();
        radio = wiring.radio();
        kernel = plan.kernel();
        counters = wiring.counters();
        deskew = plan.get(RelayOptions.DESKEW);
        converts = plan.isCorrected();
        int antennas = plan.antennas();
        int capacity = converts ? Blocks.capacitySamples(plan) : 0;
        filter = new SkewFilter(kernel, antennas, capacity);
        filtered = new SampleBlock(antennas, capacity, SampleFormat.CF32);
        outgoing = new SampleBlock(
                antennas,
                Math.max(capacity, Waveform.CALIBRATION_SEGMENT_SAMPLES),
                plan.radio().format());
        meter = new Meter(plan.isOnAir());
        calibrationPilot = Waveform.burst(Waveform.calibrationSymbols());
        for (int j = 0; j < calibrationPilot.length; j++) {
            calibrationPilot[j] *= (float) Math.sqrt(plan.calibrationPilotPower());
        }
    }

    void setAdvances(double[] samples) {
        for (int m = 0; m < samples.length; m++) {
            filter.setAdvance(m, samples[m]);
        }
    }

    /** Sends a block in the ring's format. Unless it is filtered here, the kernel that made it has saturated it. */
    void send(SampleBlock block, boolean endOfBurst) {
        SampleBlock ready = block;
        if (deskew) {
            filter.process(block, filtered, !open, endOfBurst);
            ready = filtered;
        }
        if (converts) {
            meter.reset();
            kernel.convert(ready, outgoing, 0, ready.length(), meter);
            outgoing.setSpan(ready.time(), ready.length());
            counters.add(Counter.SAMPLES_CLIPPED, meter.clipped());
            ready = outgoing;
        }
        radio.transmit(ready, endOfBurst);
        sentUntil = ready.time() + ready.length();
        open = !endOfBurst;
    }

    /** A burst left open would underflow, and make the radio ignore the next slot's time. */
    void endBurst() {
        if (open) {
            outgoing.setSpan(sentUntil, 0);
            radio.transmit(outgoing, true);
            open = false;
        }
    }

    void sendCalibrationPilots(long slotTime, int firstAntenna, int count) {
        int length = calibrationPilot.length / 2;
        for (int k = 0; k < count; k++) {
            outgoing.clear(0, length);
            for (int n = 0; n < length; n++) {
                outgoing.set(firstAntenna + k, n, calibrationPilot[2 * n], calibrationPilot[2 * n + 1]);
            }
            outgoing.setSpan(
                    slotTime + (long) k * Waveform.CALIBRATION_SEGMENT_SAMPLES + Waveform.CALIBRATION_START, length);
            radio.transmitAlone(outgoing, firstAntenna + k);
        }
    }
}
