package org.twrelay.internal.waveform;

/**
 * What a terminal tells the relay, straight after its pilot: the beacon's SNR in one byte, and that byte's CRC. The 16
 * bits go out twice as QPSK, most significant first.
 */
public final class LinkReport {
    public static final int SYMBOLS = 16;

    private static final int BITS = 16;
    private static final double LEAST_DB = -5;
    private static final double STEP_DB = 0.25;

    private LinkReport() {}

    /** Writes the report's symbols from symbol {@code first} on. */
    public static void encode(double snrDb, float[] symbols, int first) {
        int value = (int) Math.max(0, Math.min(255, Math.round((snrDb - LEAST_DB) / STEP_DB)));
        int word = value << 8 | crc(value);
        for (int j = 0; j < 2 * BITS; j++) {
            symbols[2 * first + j] = Waveform.qpskLevel(word >> (BITS - 1 - j % BITS) & 1);
        }
    }

    /** The SNR in dB from the received symbols, or NaN where the check fails. */
    public static double decode(float[] symbols) {
        int word = 0;
        for (int j = 0; j < BITS; j++) {
            word = word << 1 | (symbols[j] + symbols[BITS + j] < 0 ? 1 : 0);
        }
        int value = word >> 8;
        return crc(value) == (word & 0xFF) ? LEAST_DB + STEP_DB * value : Double.NaN;
    }

    /** CRC-8 with the polynomial 0x07, started at 0xFF so that silence is not a valid report. */
    private static int crc(int value) {
        int crc = 0xFF ^ value;
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc << 1 ^ ((crc & 0x80) != 0 ? 0x07 : 0)) & 0xFF;
        }
        return crc;
    }
}
