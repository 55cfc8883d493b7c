package org.twrelay.internal.frame;

/**
 * What a terminal tells the relay, straight after its pilot. Each word ends in its CRC, and goes out twice as QPSK,
 * most significant bit first.
 *
 * <pre>
 * with a beacon:  | the beacon's SNR: 8 | CRC: 8 |
 * in version 2:   | the SINR: 8 | its age: 4 | the beacon's age: 4 | CRC: 8 |
 * </pre>
 *
 * <p>An age counts frames back from the one that carries the report, and 0 means that there is no such figure. One
 * thread owns a report.
 */
public final class LinkReport {
    /** What an age's four bits hold. */
    public static final int MOST_AGE_FRAMES = 15;

    /** docs/frame.md fixes the lengths and the scales, on which other people's terminals depend. */
    private static final int BEACON_BITS = 16;

    private static final int SINR_BITS = 24;
    private static final double LEAST_BEACON_DB = -5;
    private static final double LEAST_SINR_DB = -20;
    public static final double STEP_DB = 0.25;

    /** NaN where the word is absent or failed its check, like {@link #sinrDb}. */
    public double beaconSnrDb = Double.NaN;

    public double sinrDb = Double.NaN;
    public int sinrAgeFrames;
    public int beaconAgeFrames;

    private final boolean beacon;
    private final int version;

    public LinkReport(boolean beacon, int version) {
        this.beacon = beacon;
        this.version = version;
    }

    public static int symbols(boolean beacon, int version) {
        return (beacon ? BEACON_BITS : 0) + (version >= 2 ? SINR_BITS : 0);
    }

    public int symbols() {
        return symbols(beacon, version);
    }

    /** Writes the report's symbols from symbol {@code first} on. */
    public void encode(float[] symbols, int first) {
        if (beacon) {
            write(level(beaconSnrDb, LEAST_BEACON_DB), BEACON_BITS, symbols, first);
        }
        if (version >= 2) {
            int content = ((sinrAgeFrames == 0 ? 0 : level(sinrDb, LEAST_SINR_DB)) << 8)
                    | (sinrAgeFrames << 4)
                    | beaconAgeFrames;
            write(content, SINR_BITS, symbols, first + (beacon ? BEACON_BITS : 0));
        }
    }

    /** Takes the figures from received symbols. */
    public void decode(float[] symbols) {
        int level = beacon ? read(symbols, 0, BEACON_BITS) : -1;
        beaconSnrDb = level < 0 ? Double.NaN : LEAST_BEACON_DB + STEP_DB * level;
        int content = version >= 2 ? Math.max(0, read(symbols, beacon ? BEACON_BITS : 0, SINR_BITS)) : 0;
        sinrAgeFrames = (content >> 4) & 0xF;
        beaconAgeFrames = content & 0xF;
        sinrDb = sinrAgeFrames == 0 ? Double.NaN : LEAST_SINR_DB + STEP_DB * (content >> 8);
    }

    /** Forgets the figures, as for a report that was not heard. */
    public void clear() {
        beaconSnrDb = Double.NaN;
        sinrDb = Double.NaN;
        sinrAgeFrames = 0;
        beaconAgeFrames = 0;
    }

    private static int level(double decibels, double leastDb) {
        return (int) Math.max(0, Math.min(255, Math.round((decibels - leastDb) / STEP_DB)));
    }

    private static void write(int content, int bits, float[] symbols, int first) {
        int word = content << 8 | crc(content, bits - 8);
        for (int j = 0; j < 2 * bits; j++) {
            symbols[2 * first + j] = Waveform.qpskLevel((word >> (bits - 1 - j % bits)) & 1);
        }
    }

    /** The word's content, or -1 where its check fails. */
    private static int read(float[] symbols, int first, int bits) {
        int word = 0;
        for (int j = 2 * first; j < 2 * first + bits; j++) {
            word = word << 1 | (symbols[j] + symbols[bits + j] < 0 ? 1 : 0);
        }
        return crc(word >> 8, bits - 8) == (word & 0xFF) ? word >> 8 : -1;
    }

    /** CRC-8 with the polynomial 0x07, started at 0xFF so that silence is not a valid report. */
    private static int crc(int content, int bits) {
        int crc = 0xFF;
        for (int bit = bits - 1; bit >= 0; bit--) {
            crc = ((crc << 1) ^ (((crc >> 7) ^ ((content >> bit) & 1)) != 0 ? 0x07 : 0)) & 0xFF;
        }
        return crc;
    }
}
