package org.twrelay.internal.estimation;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.twrelay.Calibration;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.Ripple;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Plan;

/**
 * The estimators as the receive stage sees them. The preamble of a frame is its quiet window and its two soundings; from
 * that come the channels, and the decision to calibrate instead. The receive stage owns it.
 */
public final class PreambleProcessor {
    /** A radio's filters round off what its converter has clipped. */
    public static final float CLIP_LEVEL = 0.98f;

    /** Enough of the payload to show the peaks of both terminals at once. */
    private static final int CLIP_PAYLOAD_SAMPLES = 256;

    private final Kernel kernel;
    private final Counters counters;
    private final int preambleSamples;
    private final boolean corrected;
    private final boolean preambleIsWholeSlot;
    private final Calibrator calibrator;
    private final FrontEnd conditioner;
    private final ChannelSounder estimator;
    private final ImpairmentMonitor witness;
    private final SampleBlock rawPreamble;

    /** Without skew and DC offset, where the relay takes those out. */
    private final SampleBlock preamble;

    private final SampleBlock pilots;
    private final Meter meter = new Meter(false);
    /** A recording has no converter that could clip. */
    private final boolean onAir;

    private final Meter clipMeter = new Meter(CLIP_LEVEL);
    private int pilotAntennas;

    public PreambleProcessor(Plan plan, Counters counters) {
        this.counters = counters;
        kernel = plan.kernel();
        preambleSamples = preambleSamples(plan.frame());
        preambleIsWholeSlot = preambleSamples == plan.frame().slotSamples();
        corrected = plan.isCorrected();
        calibrator = new Calibrator(plan);
        conditioner = new FrontEnd(plan);
        estimator = new ChannelSounder(plan, calibrator);
        witness = new ImpairmentMonitor(plan, estimator, calibrator, conditioner);
        preamble = new SampleBlock(plan.antennas(), preambleSamples + CLIP_PAYLOAD_SAMPLES, SampleFormat.CF32);
        rawPreamble = corrected ? new SampleBlock(plan.antennas(), preamble.capacity(), SampleFormat.CF32) : preamble;
        onAir = plan.isOnAir();
        pilots = new SampleBlock(plan.antennas(), calibrator.captureSamples(), SampleFormat.CF32);
    }

    /** How much of the start of a slot {@link #analyse} needs, with room for its searches and its filter. */
    public static int preambleSamples(Frame frame) {
        if (frame.sounding() == Frame.Sounding.NONE) {
            return 0;
        }
        int slide = frame.sounding() == Frame.Sounding.PILOT ? 0 : frame.timingWindow();
        return Math.min(frame.slotSamples(), frame.soundingWindow(1).end() + slide + SkewFilter.REACH);
    }

    /** Takes the first block of a slot. Fills the estimate and returns null, or returns why the frame has none. */
    public @Nullable Counter analyse(SampleBlock received, ChannelState estimate) {
        pilotAntennas = 0;
        witness.forgetSlot();
        if (received.length() < preambleSamples) {
            return Counter.FRAMES_DAMAGED;
        }
        if (!takePreamble(received)) {
            return Counter.FRAMES_NOT_FINITE;
        }
        if (corrected) {
            conditioner.correct(rawPreamble, preamble, preambleIsWholeSlot, estimate);
        }
        pilotAntennas = calibrator.antennasDue();
        if (pilotAntennas > 0) {
            return Counter.FRAMES_CALIBRATING;
        }
        for (int m = 0; m < estimate.transmitSkew.length; m++) {
            estimate.transmitSkew[m] = conditioner.skewSamples(m) + calibrator.delaySamples(m);
        }
        boolean heard = estimator.estimate(preamble, estimate);
        if (estimator.hits() > 0) {
            counters.add(Counter.SOUNDINGS_HIT, estimator.hits());
        }
        if (!heard) {
            counters.add(Counter.TERMINAL1_UNHEARD, estimator.heard(0) ? 0 : 1);
            counters.add(Counter.TERMINAL2_UNHEARD, estimator.heard(1) ? 0 : 1);
            return Counter.FRAMES_UNHEARD;
        }
        witness.gather(preamble, estimate);
        return null;
    }

    /** Takes every block of a slot, the first too once it has been analysed. */
    public void observe(SampleBlock received) {
        witness.observe(received);
    }

    /** How many antennas send a calibration pilot in the frame last analysed, from {@link #firstPilotAntenna} on. */
    public int pilotAntennas() {
        return pilotAntennas;
    }

    /** How late the pilots of a calibration that has just succeeded came, once; and otherwise NaN. */
    public double takeLateSamples() {
        return calibrator.takeLateSamples();
    }

    /** The pilots' amplitude over that which the options ask for. */
    public double pilotAmplitude() {
        return calibrator.pilotAmplitude();
    }

    public int firstPilotAntenna() {
        return calibrator.firstAntenna();
    }

    /** The most samples that {@link #absorbPilots} takes. */
    public int pilotCaptureSamples() {
        return pilots.capacity();
    }

    /** Takes the start of slot 2 in a calibration frame. */
    public void absorbPilots(SampleBlock received) {
        if (toFloats(received, pilots, received.length())) {
            calibrator.absorb(pilots, counters);
        }
    }

    /** How late an antenna receives. */
    public double skewSamples(int antenna) {
        return conditioner.skewSamples(antenna);
    }

    /** Allocates; call it when the stages have stopped. */
    public Optional<Calibration> calibration() {
        return calibrator.result();
    }

    /** Allocates, likewise. */
    public Optional<Ripple> ripple() {
        return calibrator.ripple();
    }

    /** The pass that looks for clipping also gives the floats, unless it has found some and cut it off. */
    private boolean takePreamble(SampleBlock received) {
        if (onAir) {
            clipMeter.reset();
            kernel.convert(received, 0, rawPreamble, Math.min(received.length(), rawPreamble.capacity()), clipMeter);
            rawPreamble.setSpan(received.time(), preambleSamples);
            boolean finite = Float.isFinite(clipMeter.energy());
            if (finite && clipMeter.clipped() == 0) {
                return true;
            }
            counters.add(Counter.SLOTS_CLIPPED, finite ? 1 : 0);
        }
        return toFloats(received, rawPreamble, preambleSamples);
    }

    /** Returns whether every sample is finite, so that one that is not never reaches an average. */
    private boolean toFloats(SampleBlock from, SampleBlock to, int length) {
        meter.reset();
        kernel.convert(from, 0, to, length, meter);
        to.setSpan(from.time(), length);
        return Float.isFinite(meter.energy());
    }
}
