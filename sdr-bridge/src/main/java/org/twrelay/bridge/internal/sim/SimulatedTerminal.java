package org.twrelay.bridge.internal.sim;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.bridge.internal.terminal.phy.Modem;
import org.twrelay.bridge.internal.terminal.phy.PayloadFormat;
import org.twrelay.internal.dsp.Signals;

/**
 * A {@link Modem} with a radio of its own: chains, an oscillator, and a clock that started whenever it did. Times
 * given to it are the relay's.
 */
final class SimulatedTerminal {
    /** The most that a free-running terminal's signal takes to reach the relay: any fraction of a sample. */
    private static final double LONGEST_DELAY_SAMPLES = 1;

    final Modem modem;
    final RfChain transmitter;
    final RfChain receiver;
    /** Whether the terminal heard its partner in the last frame, and no more than 1 dB under its target. */
    boolean wasOnTarget;

    private final SplittableRandom random;
    private final SincDelay sincDelay;
    private final int slotSamples;
    private final int periodSamples;
    private final int turnSamples;
    private final int payloadStart;
    private final boolean silent;
    private final double clockError;
    private final double clockStart;
    private final double carrierStep;
    private final double delaySamples;
    private final double radioDelaySamples;
    private final float[] samples;
    private long ownTime;

    SimulatedTerminal(Frame frame, Scenario scenario, int index, SplittableRandom random) {
        this.random = random;
        double targetDb = scenario.get(TestbedOptions.TARGETS_DB).get(index);
        modem = new Modem(frame, index, scenario.get(TestbedOptions.MODULATION), targetDb, 0, null);
        SplittableRandom distortions = scenario.stream(2 + index);
        transmitter = new RfChain(scenario, random, distortions);
        receiver = new RfChain(scenario, random, distortions);
        payloadStart = PayloadFormat.start(frame);
        slotSamples = frame.slotSamples();
        periodSamples = frame.periodSamples();
        turnSamples = frame.turnSamples();
        silent = scenario.get(TestbedOptions.SILENT_TERMINAL_NUMBER) == index + 1;
        boolean free = scenario.get(TestbedOptions.CLOCK_ERROR_PPM) > 0;
        clockError = 1e-6 * scenario.get(TestbedOptions.CLOCK_ERROR_PPM) * random.nextDouble(-1, 1);
        clockStart = free ? random.nextDouble(scenario.sampleRateHz()) : 0;
        delaySamples = free ? random.nextDouble(LONGEST_DELAY_SAMPLES) : 0;
        radioDelaySamples = scenario.get(TestbedOptions.TERMINAL_DELAY_SAMPLES) / (index + 1);
        carrierStep = 2 * Math.PI * clockError * scenario.get(TestbedOptions.CARRIER_HZ) / scenario.sampleRateHz();
        // The clock is at most 1000 ppm fast.
        samples = new float[2 * (periodSamples + periodSamples / 1000 + 2)];
        sincDelay = new SincDelay(samples.length / 2);
        ownTime = (long) Math.ceil(clockStart);
        // Tells the terminal the time, so that one on the shared clock is ready for the first frame.
        modem.receive(ownTime, samples, 0);
    }

    /** Writes what reaches the air in the uplink slot at this time, with unit power before the chain's gain. */
    void send(long slotTime, float[] air) {
        Arrays.fill(air, 0);
        double ownSlotTime = ownTimeAt(slotTime);
        while (modem.nextSlotTime() != Radio.NEVER && modem.nextSlotTime() < ownSlotTime - turnSamples) {
            modem.skipSlot();
        }
        long due = modem.nextSlotTime();
        if (silent || due == Radio.NEVER || due >= ownSlotTime + turnSamples) {
            return;
        }
        modem.takeSlot(samples);
        for (int j = 0; j < 2 * slotSamples; j++) {
            samples[j] = transmitter.convert(samples[j]) / Modem.AMPLITUDE;
        }
        transmitter.distortion.settle(samples, modem.firstSentSample(), payloadStart);
        transmitter.distortion.settle(samples, payloadStart, slotSamples);
        transmitter.distortion.mix(samples, modem.firstSentSample(), slotSamples);
        transmitter.distortion.compress(samples, modem.firstSentSample(), slotSamples, 1);
        double delay = due - ownSlotTime + delaySamples + radioDelaySamples;
        sincDelay.add(samples, slotSamples, delay, transmitter.gainRe, transmitter.gainIm, air, 0, slotSamples);
        Signals.rotate(air, slotSamples, carrierStep * slotTime, carrierStep);
    }

    /** Takes the air over the whole frame at this time, and turns it in place. */
    void hear(long frameTime, float[] air) {
        int count = (int) ((long) Math.ceil(ownTimeAt(frameTime + periodSamples)) - ownTime);
        Signals.rotate(air, periodSamples, -carrierStep * frameTime, -carrierStep);
        // The clocks part by about a hundredth of a sample in a slot, so one delay serves a whole slot.
        double delay = ownTimeAt(frameTime + turnSamples) - turnSamples - ownTime + delaySamples;
        Arrays.fill(samples, 0);
        sincDelay.add(air, periodSamples, delay, receiver.gainRe, receiver.gainIm, samples, slotSamples, count);
        receiver.distortion.mix(samples, slotSamples, count);
        receiver.receive(samples, 0, count, random);
        long before = modem.meter().framesOnTarget();
        modem.receive(ownTime, samples, count);
        wasOnTarget = modem.meter().framesOnTarget() > before;
        ownTime += count;
    }

    private double ownTimeAt(long relayTime) {
        return clockStart + relayTime * (1 + clockError);
    }
}
