package org.twrelay.bridge.internal.terminal.phy;

import java.util.Arrays;
import org.twrelay.internal.frame.Waveform;

/**
 * The 64 QPSK symbols, spread through a payload, that say how it is coded and which rate its sender asks for. Each
 * is a Walsh word, one on I and one on Q, so the header is read several dB under the lowest rate's SINR.
 */
final class CodedHeader {
    static final int SYMBOLS = 64;

    /** Of 1 for a clean header. One at 0 dB gives about 0.7, and other data passes in about one frame of 10^6. */
    private static final double LEAST_MATCH = 0.5;
    /** A little over a clean symbol's 0.71, so that one in a burst counts for no more than the others. */
    private static final float LIMIT = 1;

    /** Which of the payload's symbols are the header's. */
    final int[] places = new int[SYMBOLS];

    // What was read last.
    Rate rate = Rate.LOWEST;
    Rate request = Rate.LOWEST;

    private final byte[] scrambler;
    private final float[] values = new float[SYMBOLS];
    private double correlation;
    private double energy;

    CodedHeader(int symbolCount, byte[] scrambler) {
        this.scrambler = scrambler;
        long between = PayloadFormat.dataSymbols(symbolCount);
        Arrays.setAll(places, j -> {
            int index = (int) (j * between / SYMBOLS);
            return index + index / (PayloadFormat.PILOT_SPACING - 1) + 1;
        });
    }

    void write(Rate used, Rate wanted, float[] symbols) {
        for (int j = 0; j < SYMBOLS; j++) {
            int at = 2 * places[j];
            symbols[at] = Waveform.qpskLevel(scrambler[at] ^ walsh(used, j));
            symbols[at + 1] = Waveform.qpskLevel(scrambler[at + 1] ^ walsh(wanted, j));
        }
    }

    /** Takes symbols with about unit gain, and returns whether they hold a header. */
    boolean read(float[] symbols) {
        correlation = 0;
        energy = 0;
        rate = likeliest(symbols, 0);
        request = likeliest(symbols, 1);
        return correlation > LEAST_MATCH * Math.sqrt(2 * SYMBOLS * energy);
    }

    private Rate likeliest(float[] symbols, int part) {
        for (int j = 0; j < SYMBOLS; j++) {
            int at = 2 * places[j] + part;
            values[j] = (1 - 2 * scrambler[at]) * Math.max(-LIMIT, Math.min(LIMIT, symbols[at]));
            energy += values[j] * values[j];
        }
        Rate best = Rate.LOWEST;
        float most = Float.NEGATIVE_INFINITY;
        for (int r = 0; r < Rate.ALL.size(); r++) {
            Rate candidate = Rate.ALL.get(r);
            float sum = 0;
            for (int j = 0; j < SYMBOLS; j++) {
                sum += (1 - 2 * walsh(candidate, j)) * values[j];
            }
            if (sum > most) {
                most = sum;
                best = candidate;
            }
        }
        correlation += most;
        return best;
    }

    /** Word 0 is left out, since the uncoded test pattern would match it. */
    private static int walsh(Rate rate, int j) {
        return Integer.bitCount(rate.number() & j) & 1;
    }
}
