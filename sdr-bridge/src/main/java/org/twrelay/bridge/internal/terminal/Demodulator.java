package org.twrelay.bridge.internal.terminal;

import org.ejml.data.Complex_F64;
import org.twrelay.Frame;
import org.twrelay.internal.waveform.Waveform;

/**
 * Recovers the partner's symbols from a downlink slot.
 *
 * <p>The forwarded soundings come in turn, so the partner's trains an equaliser and the terminal's own then trains the
 * filter that cancels its echo. Pilots in the payload give the partner's remaining carrier offset. Last, both filters
 * are fitted again to the decisions, over the whole payload.
 */
final class Demodulator {
    private static final int SPS = Waveform.SAMPLES_PER_SYMBOL;
    private static final int EQUALISER_TAPS = 5;
    private static final int ECHO_TAPS = 11;
    private static final int REFITS = 2;
    private static final double LEAST_MATCH = 0.2;
    /** In radians a symbol: how far the partner's carrier may be from ours after both have followed the beacon. */
    private static final double LARGEST_OFFSET = 0.02;

    /** The samples needed before and after the slot. */
    final int margin;
    /** The partner's symbols, with unit gain. */
    final float[] symbols;
    /** The data decided from them, and the symbols of that data. */
    final byte[] data;

    final float[] decided;

    private final PayloadFormat format;
    private final int searchSamples;
    private final int slotSamples;
    private final int ownSoundingStart;
    private final int partnerSoundingStart;
    private final int soundingSymbols;
    private final float[] partnerPilot;
    private final float[] filtered;
    private final float[] target;
    private final float[] pilotTurns;
    private final float[] tone;
    private final LeastSquares equaliser;
    private final LeastSquares echo;
    private final LeastSquares joint;
    private final Complex_F64 sum = new Complex_F64();
    private double phase;
    private double offset;

    Demodulator(Frame frame, int terminal, PayloadFormat partnerFormat) {
        format = partnerFormat;
        searchSamples = frame.timingWindow() + BeaconTracker.DRIFT_SAMPLES;
        margin = searchSamples + 2 * Waveform.PULSE_HALF_SAMPLES;
        slotSamples = frame.slotSamples();
        ownSoundingStart = margin + frame.soundingWindow(terminal).start() + frame.timingWindow();
        partnerSoundingStart = margin + frame.soundingWindow(1 - terminal).start() + frame.timingWindow();
        soundingSymbols = frame.soundingSymbols();
        partnerPilot = Waveform.pilotSymbols(1 - terminal);
        int rows = Math.max(format.symbolCount, soundingSymbols);
        filtered = new float[2 * (slotSamples + 2 * margin)];
        symbols = new float[2 * format.symbolCount];
        decided = new float[2 * format.symbolCount];
        data = new byte[format.dataBits];
        target = new float[2 * rows];
        pilotTurns = new float[2 * ((format.symbolCount - 1) / PayloadFormat.PILOT_SPACING + 1)];
        tone = new float[pilotTurns.length];
        equaliser = new LeastSquares(EQUALISER_TAPS, soundingSymbols);
        echo = new LeastSquares(ECHO_TAPS, soundingSymbols);
        joint = new LeastSquares(EQUALISER_TAPS + ECHO_TAPS, rows);
    }

    /** Takes the slot with its margins, and what this terminal sent in it. Returns false if the partner is absent. */
    boolean demodulate(float[] slot, float[] ownSounding, float[] ownPayload) {
        Signals.matchedFilter(slot, filtered, slotSamples + 2 * searchSamples + Waveform.burstSamples(0));
        int lag = bestLag(partnerSoundingStart, partnerPilot);
        double energy = Signals.energy(filtered, partnerSoundingStart + lag, SPS * Waveform.PILOT_SYMBOLS) / SPS;
        if (!(sum.getMagnitude2() > LEAST_MATCH * Waveform.PILOT_SYMBOLS * energy)) {
            return false;
        }
        int echoShift = Math.floorDiv(lag - bestLag(ownSoundingStart, ownSounding), SPS);

        setEqualiserColumns(equaliser, partnerSoundingStart + lag, Waveform.PILOT_SYMBOLS);
        equaliser.prepare(Waveform.PILOT_SYMBOLS);
        equaliser.fit(partnerPilot, Waveform.PILOT_SYMBOLS);

        setEqualiserColumns(equaliser, ownSoundingStart + lag - SPS * echoShift, soundingSymbols);
        equaliser.combine(target, soundingSymbols);
        setEchoColumns(echo, 0, ownSounding, soundingSymbols, 0);
        echo.prepare(soundingSymbols);
        echo.fit(target, soundingSymbols);

        setEqualiserColumns(joint, margin + format.start + lag, format.symbolCount);
        setEchoColumns(joint, EQUALISER_TAPS, ownPayload, format.symbolCount, echoShift);
        joint.adopt(equaliser, 0, 1);
        joint.adopt(echo, EQUALISER_TAPS, -1);
        joint.combine(symbols, format.symbolCount);
        findCarrier();
        decide();
        joint.prepare(format.symbolCount);
        for (int k = 0; k < REFITS; k++) {
            refit();
        }
        return Double.isFinite(Signals.energy(symbols, 0, format.symbolCount));
    }

    /** Leaves the correlation at that lag in {@link #sum}. */
    private int bestLag(int start, float[] pilot) {
        int best = 0;
        double highest = -1;
        for (int lag = -searchSamples; lag <= searchSamples; lag++) {
            Signals.correlate(filtered, start + lag, SPS, pilot, 0, Waveform.PILOT_SYMBOLS, sum);
            if (sum.getMagnitude2() > highest) {
                highest = sum.getMagnitude2();
                best = lag;
            }
        }
        Signals.correlate(filtered, start + best, SPS, pilot, 0, Waveform.PILOT_SYMBOLS, sum);
        return best;
    }

    private void setEqualiserColumns(LeastSquares fit, int start, int rows) {
        for (int j = 0; j < EQUALISER_TAPS; j++) {
            fit.setColumn(j, filtered, filtered.length / 2, start + j - EQUALISER_TAPS / 2, SPS, rows);
        }
    }

    private static void setEchoColumns(LeastSquares fit, int firstColumn, float[] own, int rows, int shift) {
        for (int j = 0; j < ECHO_TAPS; j++) {
            fit.setColumn(firstColumn + j, own, rows, shift + j - ECHO_TAPS / 2, 1, rows);
        }
    }

    /** The offset at which the pilots add up best, and their phase at that offset. */
    private void findCarrier() {
        int pilots = pilotTurns.length / 2;
        for (int p = 0; p < pilots; p++) {
            int k = p * PayloadFormat.PILOT_SPACING;
            Signals.correlate(symbols, k, 1, format.testSymbols, k, 1, sum);
            pilotTurns[2 * p] = (float) sum.real;
            pilotTurns[2 * p + 1] = (float) sum.imaginary;
        }
        double step = 0.5 / format.symbolCount;
        int steps = (int) (LARGEST_OFFSET / step);
        double highest = -1;
        for (int s = -steps; s <= steps; s++) {
            for (int j = 0; j < tone.length; j++) {
                tone[j] = j % 2 == 0 ? 1 : 0;
            }
            Signals.rotate(tone, pilots, 0, s * step * PayloadFormat.PILOT_SPACING);
            Signals.correlate(pilotTurns, 0, 1, tone, 0, pilots, sum);
            if (sum.getMagnitude2() > highest) {
                highest = sum.getMagnitude2();
                offset = s * step;
                phase = Math.atan2(sum.imaginary, sum.real);
            }
        }
        Signals.rotate(symbols, format.symbolCount, -phase, -offset);
        scale(pilots / Math.sqrt(highest));
    }

    private void refit() {
        int count = format.symbolCount;
        Signals.correlate(symbols, 0, 1, decided, 0, count / 2, sum);
        double early = Math.atan2(sum.imaginary, sum.real);
        Signals.correlate(symbols, count / 2, 1, decided, count / 2, count / 2, sum);
        double late = Math.atan2(sum.imaginary, sum.real);
        offset += (late - early) / (count / 2.0);
        phase += early - (late - early) / 2;

        System.arraycopy(decided, 0, target, 0, decided.length);
        Signals.rotate(target, count, phase, offset);
        joint.fit(target, count);
        joint.combine(symbols, count);
        Signals.rotate(symbols, count, -phase, -offset);
        // Least squares shrinks its output to save on noise, which would bias 16-QAM's decisions.
        Signals.correlate(symbols, 0, 1, decided, 0, count, sum);
        scale(Signals.energy(decided, 0, count) / sum.real);
        decide();
    }

    private void scale(double factor) {
        for (int j = 0; j < symbols.length; j++) {
            symbols[j] *= (float) factor;
        }
    }

    private void decide() {
        format.decide(symbols, data);
        format.map(data, decided);
    }
}
