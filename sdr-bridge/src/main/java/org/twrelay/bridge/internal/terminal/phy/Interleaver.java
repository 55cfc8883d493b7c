package org.twrelay.bridge.internal.terminal.phy;

import java.math.BigInteger;
import java.util.Arrays;

/**
 * Fits whole codewords into a frame's bits, and spreads them by a golden-section interleaver: neighbours on the air lie
 * 0.382 of the frame apart in the code, so a burst of any length falls evenly on all of every word. The bits that
 * are left over repeat the first ones.
 */
final class Interleaver {
    static final int SHORTEST_WORD = 648;

    final int wordLength;
    final int words;
    /** For each bit on the air, its place in the codewords, laid end to end. */
    final int[] sources;

    Interleaver(int airBits) {
        int length = 3 * SHORTEST_WORD;
        // A longer word gains a few tenths of a dB at most, which is not worth more than a tenth of the frame.
        while (length > SHORTEST_WORD && 10L * (airBits % length) > airBits) {
            length -= SHORTEST_WORD;
        }
        wordLength = length;
        words = airBits / length;
        long step = step(airBits);
        sources = new int[airBits];
        Arrays.setAll(sources, bit -> (int) (bit * step % airBits) % (words * wordLength));
    }

    private static long step(int airBits) {
        long step = 382L * airBits / 1000;
        while (!BigInteger.valueOf(step).gcd(BigInteger.valueOf(airBits)).equals(BigInteger.ONE)) {
            step++;
        }
        return step;
    }
}
