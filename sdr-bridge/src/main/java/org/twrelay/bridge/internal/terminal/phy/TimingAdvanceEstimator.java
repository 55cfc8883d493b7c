package org.twrelay.bridge.internal.terminal.phy;

import org.ejml.data.Complex_F64;
import org.twrelay.Frame;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frame.Waveform;

/** Finds how late a terminal arrives at the relay, by phase-only correlation with its own pilot in the relay's echo. */
final class TimingAdvanceEstimator {
    static final int NOT_FOUND = Integer.MIN_VALUE;

    // A radio takes 40 to 165 samples from transmit to receive, and the search goes well beyond that.
    private static final int EARLY_SAMPLES = 64;
    private static final int LATE_SAMPLES = 256;
    /** Of 1 for a clean pilot. Another signal gives about 0.02 at one place, and 0.1 at the best of them. */
    private static final double LEAST_MATCH = 0.25;

    private final float[] pilot;
    private final int first;
    private final int early;
    private final float[] filtered;
    private final float[] echo;
    /** The echo comes from one antenna, so it holds any tone that the relay hears. */
    private final ToneCanceller tones;

    private final Complex_F64 sum = new Complex_F64();

    TimingAdvanceEstimator(Frame frame, int terminal) {
        pilot = Waveform.pilotSymbols(terminal);
        early = Math.min(EARLY_SAMPLES, frame.pilotStart(terminal));
        first = frame.pilotStart(terminal) - early;
        filtered = new float[2 * (early + LATE_SAMPLES + Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS)];
        echo = new float[filtered.length + 4 * Waveform.PULSE_HALF_SAMPLES];
        tones = new ToneCanceller(echo.length / 2);
    }

    /** Takes slot 2 from {@code slotStart} on. Returns how many samples late the pilot is, or NOT_FOUND. */
    int lateSamples(float[] samples, int slotStart) {
        System.arraycopy(samples, 2 * (slotStart + first), echo, 0, echo.length);
        tones.cancel(echo);
        Waveform.matchedFilter(echo, 0, filtered.length / 2, filtered);
        for (int j = 0; j < filtered.length; j += 2) {
            // Only the phases count, so that a loud partner who overlaps a part of the pilot does not drown the rest.
            float scale = (float) (1 / (Math.sqrt(Signals.energy(filtered, j / 2, 1)) + Float.MIN_NORMAL));
            filtered[j] *= scale;
            filtered[j + 1] *= scale;
        }
        int best = Signals.bestLag(filtered, 0, early + LATE_SAMPLES, Waveform.SAMPLES_PER_SYMBOL, pilot, sum);
        return sum.getMagnitude2() > LEAST_MATCH * Waveform.PILOT_SYMBOLS * Waveform.PILOT_SYMBOLS
                ? best - early
                : NOT_FOUND;
    }
}
