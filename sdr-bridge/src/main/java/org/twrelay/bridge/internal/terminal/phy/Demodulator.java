package org.twrelay.bridge.internal.terminal.phy;

import org.ejml.data.Complex_F64;
import org.twrelay.Frame;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.CorrelationPeak;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frame.Waveform;

/**
 * Recovers the partner's symbols from a downlink slot, by iterative, decision-directed interference cancellation.
 *
 * <p>The terminal knows its own symbols, so it first takes out its echo. The partner's sounding then trains an
 * equaliser, and the pilots in the payload give the partner's carrier offset and changing gain. With the decisions from
 * that, the partner's signal is taken out to fit the echo better, and the equaliser and the gain are fitted again.
 */
final class Demodulator {
    private static final int SPS = Waveform.SAMPLES_PER_SYMBOL;
    private static final int PULSE_SAMPLES = 2 * Waveform.PULSE_HALF_SAMPLES + 1;

    // Reaches are in symbols to each side. The short one serves a flat channel, the middle one is the most that a
    // pilot alone can train, and the two limits are choices that trade delay spread against the time for a slot.
    private static final int SHORT_REACH = 2;
    private static final int MIDDLE_REACH = 6;
    private static final int MOST_LONG_REACH = 16;
    private static final int MOST_PATH_REACH = 48;
    /** The whole pulse after the matched filter, whose tails show when the echo is 30 dB over the partner. */
    private static final int PULSE_REACH = 2 * Waveform.PULSE_HALF_SAMPLES / SPS;
    /** A filter has at most one tap to each side for this many symbols, so it fits about 5% of the noise. */
    private static final int SYMBOLS_PER_TAP = 40;

    // Choices that trade what is left against time: the echo is refined until a round gains under 0.1 dB.
    private static final double SETTLED_SHARE = 0.02;
    private static final int MOST_ROUNDS = 8;
    private static final int REFITS = 2;
    /** Of 1 for a clean pilot. Noise passes it at exp(-0.15·64), or 1 in 15,000, of the lags. */
    private static final double LEAST_MATCH = 0.15;
    /** In radians a symbol, between two terminals that follow the beacon. A choice: the search grows with it. */
    private static final double LARGEST_OFFSET = 0.02;

    /** The samples needed before and after the slot. */
    final int margin;
    /** The partner's symbols, with unit gain. */
    final float[] symbols;
    /** The decisions on them. */
    final float[] decided;

    private final PayloadFormat format;
    private final int count;
    private final int searchSamples;
    private final int filteredSamples;
    private final int partnerSoundingStart;
    private final int pilotToPayload;
    private final int longReach;
    private final float[] partnerPilot;
    private final float[] pulse = Waveform.burst(new float[] {1f / SPS, 0});
    private final float[] filtered;
    private final float[][] phases;
    private final float[] equalised;
    private final float[] turned;
    private final float[] sums;
    private final double[] byOffset;
    private final Correlator correlator;
    private final InterferenceCanceller echo;
    /** The relay's mixers leave an image of this terminal's signal on each antenna, where no beam can null it. */
    private final InterferenceCanceller image;

    private final float[] mirrored;
    private final InterferenceCanceller partner;
    private final Equaliser shortEqualiser;
    private final Equaliser middleEqualiser;
    private final Equaliser longEqualiser;
    private final PolynomialGain gain;
    private final ToneCanceller slotTones;
    private final ToneCanceller symbolTones;
    private final BurstDetector bursts;
    private final SinrEstimator sinrEstimator;
    private final Complex_F64 sum = new Complex_F64();
    private boolean otherPilots;
    private double offset;
    private int fittedParameters;

    Demodulator(Frame frame, int terminal, PayloadFormat partnerFormat) {
        format = partnerFormat;
        count = format.symbolCount;
        searchSamples = frame.timingWindow() + BeaconTracker.DRIFT_SAMPLES;
        margin = searchSamples + 2 * Waveform.PULSE_HALF_SAMPLES;
        filteredSamples = frame.slotSamples() + 2 * margin;
        partnerSoundingStart = margin + frame.pilotStart(1 - terminal);
        pilotToPayload = PayloadFormat.start(frame) - frame.pilotStart(1 - terminal);
        partnerPilot = Waveform.pilotSymbols(1 - terminal);
        int affordable = Math.max(2 * SHORT_REACH + 1, count / SYMBOLS_PER_TAP);
        int pathReach = Math.min(affordable, Math.min(MOST_PATH_REACH, PULSE_REACH + frame.timingWindow()));
        longReach = Math.min(affordable / 2, MOST_LONG_REACH);
        correlator = new Correlator(filteredSamples, 4 * MOST_PATH_REACH);
        echo = new InterferenceCanceller(correlator, count, pathReach);
        image = new InterferenceCanceller(correlator, count, SHORT_REACH);
        mirrored = new float[2 * count];
        partner = new InterferenceCanceller(correlator, count, pathReach);
        shortEqualiser = new Equaliser(correlator, SHORT_REACH, count);
        middleEqualiser = new Equaliser(correlator, MIDDLE_REACH, count);
        longEqualiser = new Equaliser(correlator, longReach, count);
        gain = new PolynomialGain(count);
        slotTones = new ToneCanceller(filteredSamples);
        symbolTones = new ToneCanceller(count);
        bursts = new BurstDetector(format);
        sinrEstimator = new SinrEstimator(format);
        filtered = new float[2 * filteredSamples];
        phases = new float[2][2 * count];
        symbols = new float[2 * count];
        equalised = new float[2 * count];
        decided = new float[2 * count];
        turned = new float[2 * count];
        sums = new float[2 * (2 * longReach + 1)];
        byOffset = new double[2 * (int) (LARGEST_OFFSET / (1.0 / count)) + 1];
    }

    /** Takes narrow lines out of a slot with its margins, in place, before it is demodulated. */
    void cancelTones(float[] slot) {
        slotTones.cancel(slot);
    }

    /**
     * Takes the slot with its margins, and the symbols that this terminal sent in it. Returns false if the partner is
     * absent.
     */
    boolean demodulate(float[] slot, float[] ownPayload) {
        // The pulse is real and even, over its odd number of samples, so it is its own matched filter.
        correlator.convolve(slot, slot.length / 2, PULSE_SAMPLES - 1, pulse, PULSE_SAMPLES, filteredSamples, filtered);
        int first = partnerSoundingStart - searchSamples;
        int pilotStart = Signals.bestLag(filtered, first, first + 2 * searchSamples + 1, SPS, partnerPilot, sum);
        double energy = Signals.energy(filtered, pilotStart, SPS * Waveform.PILOT_SYMBOLS) / SPS;
        if (!(sum.getMagnitude2() > LEAST_MATCH * Waveform.PILOT_SYMBOLS * energy)) {
            return false;
        }
        split(pilotStart, Waveform.PILOT_SYMBOLS);
        // The errors scatter on so short a pilot, so the longer filter has to win clearly.
        Equaliser equaliser = 1.5 * train(middleEqualiser) < train(shortEqualiser) ? middleEqualiser : shortEqualiser;

        split(pilotStart + pilotToPayload, count);
        echo.start(phases, ownPayload);
        settle(echo, ownPayload);
        for (int j = 0; j < mirrored.length; j++) {
            mirrored[j] = j % 2 == 0 ? ownPayload[j] : -ownPayload[j];
        }
        image.start(phases, mirrored);
        image.refine(phases, mirrored);
        refitTones();
        equaliser.apply(phases, count, equalised);
        otherPilots = format.hasOtherPilots(equalised);
        findCarrier();
        decide(format.testSymbols, PayloadFormat.PILOT_SPACING);

        for (int k = 0; k < REFITS; k++) {
            refitEcho(ownPayload, k == 0);
            equaliser = equaliser != shortEqualiser || hasLongInterference() ? longEqualiser : shortEqualiser;
            refitEqualiser(equaliser);
        }
        // Each round of decisions is better than the last, and a long filter started from poor ones.
        for (int k = 0; equaliser == longEqualiser && k < REFITS; k++) {
            refitEcho(ownPayload, false);
            refitEqualiser(equaliser);
        }
        fittedParameters = equaliser.parameters()
                + gain.parameters()
                + echo.parameters()
                + image.parameters()
                + symbolTones.parameters();
        return Double.isFinite(Signals.energy(symbols, 0, count));
    }

    /** Whether the last slot had the pilots of another format than the expected one. */
    boolean heardOtherPilots() {
        return otherPilots;
    }

    /** The SINR of the last slot, without knowing its data. */
    double measuredSinr() {
        return paidFor(sinrEstimator.estimate(symbols, decided));
    }

    /** The SINR of the last slot, given the symbols that were sent. */
    double sinrAgainst(float[] sent) {
        return paidFor(Signals.sinr(symbols, sent, count, 1));
    }

    /** The fits took their share of the noise out of the symbols, and added as much to each decision. */
    private double paidFor(double sinr) {
        return sinr * (count - fittedParameters) / (count + fittedParameters);
    }

    /** Fits an equaliser to the partner's pilot, and returns the error to expect of it on other symbols. */
    private double train(Equaliser equaliser) {
        int pilots = Waveform.PILOT_SYMBOLS;
        equaliser.fit(phases, partnerPilot, pilots);
        equaliser.apply(phases, pilots, equalised);
        return (pilots + equaliser.parameters())
                / (Signals.sinr(equalised, partnerPilot, pilots, 1) * (pilots - equaliser.parameters()));
    }

    private void split(int start, int symbolCount) {
        for (int k = 0, at = 2 * start; k < 2 * symbolCount; k += 2, at += 2 * SPS) {
            phases[0][k] = filtered[at];
            phases[0][k + 1] = filtered[at + 1];
            phases[1][k] = filtered[at + 2];
            phases[1][k + 1] = filtered[at + 3];
        }
    }

    private void settle(InterferenceCanceller path, float[] sent) {
        int rounds = 1;
        while (path.refine(phases, sent) > SETTLED_SHARE && rounds < MOST_ROUNDS) {
            rounds++;
        }
    }

    /** With the partner's signal out of the way for the while. */
    private void refitEcho(float[] ownPayload, boolean first) {
        System.arraycopy(decided, 0, turned, 0, decided.length);
        Signals.rotate(turned, count, 0, offset);
        if (first) {
            partner.start(phases, turned);
        }
        partner.addTo(phases[0], 0, -1);
        partner.addTo(phases[1], 1, -1);
        partner.refine(phases, turned);
        refitTones();
        settle(echo, ownPayload);
        image.refine(phases, mirrored);
        partner.addTo(phases[0], 0, 1);
        partner.addTo(phases[1], 1, 1);
    }

    private void refitTones() {
        symbolTones.cancelAgain(phases[0], slotTones, SPS);
        symbolTones.cancelAgain(phases[1], slotTones, SPS);
    }

    private void refitEqualiser(Equaliser equaliser) {
        Signals.multiply(decided, gain.values, 1, count, turned);
        Signals.rotate(turned, count, 0, offset);
        equaliser.fit(phases, turned, count);
        equaliser.apply(phases, count, equalised);
        Signals.rotate(equalised, count, 0, -offset);
        // Decisions in a burst follow the burst, and would pull the gain up.
        bursts.find(symbols, decided);
        bursts.blank(decided);
        decide(decided, 1);
    }

    /** Whether the symbols hold more of their neighbours beyond the short equaliser's reach than chance would give. */
    private boolean hasLongInterference() {
        for (int j = 0; j < turned.length; j++) {
            turned[j] = symbols[j] - decided[j];
        }
        correlator.correlate(turned, count, -longReach, decided, count, 2 * longReach + 1, sums);
        int far = longReach - SHORT_REACH;
        double beyond = Signals.energy(sums, 0, far) + Signals.energy(sums, longReach + SHORT_REACH + 1, far);
        // Chance gives each of those lags the error's energy.
        return beyond > 2.5 * 2 * far * Signals.energy(turned, 0, count);
    }

    /** Takes out the offset at which the pilots' periodogram peaks. */
    private void findCarrier() {
        int pilots = (count - 1) / PayloadFormat.PILOT_SPACING + 1;
        for (int p = 0; p < pilots; p++) {
            int k = p * PayloadFormat.PILOT_SPACING;
            Signals.correlate(equalised, k, 1, format.testSymbols, k, 1, sum);
            turned[2 * p] = (float) sum.real;
            turned[2 * p + 1] = (float) sum.imaginary;
        }
        // The gain follows what is left between two steps.
        double step = 1.0 / count;
        int steps = byOffset.length / 2;
        Signals.rotate(turned, pilots, 0, steps * step * PayloadFormat.PILOT_SPACING);
        for (int s = 0; s < byOffset.length; s++) {
            byOffset[s] = ComplexVectors.squared(Signals.mean(turned, pilots, 0), Signals.mean(turned, pilots, 1));
            Signals.rotate(turned, pilots, 0, -step * PayloadFormat.PILOT_SPACING);
        }
        offset = (CorrelationPeak.indexOfLargest(byOffset, byOffset.length) - steps) * step;
        Signals.rotate(equalised, count, 0, -offset);
    }

    /** Fits the gain to every {@code stride}-th symbol of a reference, takes it out, and decides. */
    private void decide(float[] reference, int stride) {
        gain.observe(equalised, reference, stride);
        gain.fit();
        float[] c = gain.values;
        double noise = 0;
        for (int j = 0; j < 2 * count; j += 2 * PayloadFormat.PILOT_SPACING) {
            float[] pilots = format.testSymbols;
            noise += ComplexVectors.squared(
                    equalised[j] - c[j] * pilots[j] + c[j + 1] * pilots[j + 1],
                    equalised[j + 1] - c[j] * pilots[j + 1] - c[j + 1] * pilots[j]);
        }
        // An MMSE weight, since dividing by the gain alone would blow up the noise wherever the link fades.
        float floor = (float) (noise * PayloadFormat.PILOT_SPACING / count);
        double passed = 0;
        for (int j = 0; j < 2 * count; j += 2) {
            float power = c[j] * c[j] + c[j + 1] * c[j + 1];
            float scale = 1 / (power + floor);
            symbols[j] = scale * (equalised[j] * c[j] + equalised[j + 1] * c[j + 1]);
            symbols[j + 1] = scale * (equalised[j + 1] * c[j] - equalised[j] * c[j + 1]);
            passed += power * scale;
        }
        float toUnitGain = (float) (count / passed);
        for (int j = 0; j < symbols.length; j++) {
            symbols[j] *= toUnitGain;
        }
        format.slice(symbols, decided);
    }
}
