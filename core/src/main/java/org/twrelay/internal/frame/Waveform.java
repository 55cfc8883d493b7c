package org.twrelay.internal.frame;

import java.util.Arrays;

/** The known signals of the frame. Complex arrays are interleaved. docs/frame.md fixes each of these constants. */
public final class Waveform {
    public static final int SAMPLES_PER_SYMBOL = 2;
    /** The pulse reaches this far to each side, so symbol k of a burst peaks at sample 12 + 2k. */
    public static final int PULSE_HALF_SAMPLES = 12;

    public static final int QUIET_SAMPLES = 128;
    public static final int PILOT_SYMBOLS = 64;
    public static final int CALIBRATION_SYMBOLS = 128;
    /** Slot 2 of a calibration frame is cut into segments of this length, one for each antenna's pilot. */
    public static final int CALIBRATION_SEGMENT_SAMPLES = 512;
    /** Where the pilot starts in its segment. */
    public static final int CALIBRATION_START = 64;

    /** The beacon is sent in this many parts, each from one antenna, so that no single fade hides it. */
    public static final int BEACON_PARTS = 4;

    public static final int BEACON_PART_SYMBOLS = 32;
    public static final int BEACON_SYMBOLS = BEACON_PARTS * BEACON_PART_SYMBOLS;
    /** Where the beacon's burst starts in slot 2. The zeros before it let the amplifier settle. */
    public static final int BEACON_START = 20;

    public static final int BEACON_WINDOW_SAMPLES = 320;

    private static final double ROLL_OFF = 0.35;
    private static final float[] PULSE = rootRaisedCosine();

    /** The pseudo-random sequences. The ordinal plus one seeds each. */
    public enum Code {
        PILOT1,
        PILOT2,
        BEACON,
        CALIBRATION,
        PAYLOAD1,
        PAYLOAD2
    }

    private Waveform() {}

    public static int burstSamples(int symbols) {
        return SAMPLES_PER_SYMBOL * symbols + 2 * PULSE_HALF_SAMPLES;
    }

    /** The antenna that sends a part of the beacon. */
    public static int beaconAntenna(int part, int antennas) {
        return part * antennas / BEACON_PARTS;
    }

    /** The top bit of each state of a 32-bit xorshift generator. */
    public static byte[] bits(Code code, int count) {
        byte[] bits = new byte[count];
        int state = 0x9E3779B9 * (code.ordinal() + 1);
        for (int j = 0; j < count; j++) {
            state ^= state << 13;
            state ^= state >>> 17;
            state ^= state << 5;
            bits[j] = (byte) (state >>> 31);
        }
        return bits;
    }

    /** QPSK of unit power from a sequence: a bit for I, then one for Q, with 0 positive. */
    public static float[] symbols(Code code, int count) {
        byte[] bits = bits(code, 2 * count);
        float[] symbols = new float[2 * count];
        for (int j = 0; j < symbols.length; j++) {
            symbols[j] = qpskLevel(bits[j]);
        }
        return symbols;
    }

    public static float[] pilotSymbols(int terminal) {
        return symbols(terminal == 0 ? Code.PILOT1 : Code.PILOT2, PILOT_SYMBOLS);
    }

    public static float qpskLevel(int bit) {
        return (1 - 2 * bit) * 0.70710677f;
    }

    /** The samples of a burst of these symbols, with the symbols' power. */
    public static float[] burst(float[] symbols) {
        float[] samples = new float[2 * burstSamples(symbols.length / 2)];
        addBurst(symbols, 0, symbols.length / 2, samples, 0);
        return samples;
    }

    /** Adds the pulses of symbols {@code from} up to {@code to} of a burst that starts at sample {@code start}. */
    public static void addBurst(float[] symbols, int from, int to, float[] samples, int start) {
        for (int k = from; k < to; k++) {
            float re = symbols[2 * k];
            float im = symbols[2 * k + 1];
            int at = 2 * (start + SAMPLES_PER_SYMBOL * k);
            for (int j = 0; j < PULSE.length; j++) {
                samples[at + 2 * j] += re * PULSE[j];
                samples[at + 2 * j + 1] += im * PULSE[j];
            }
        }
    }

    /** The matched filter's I (part 0) or Q (part 1) output for a pulse that starts at a sample: its symbol. */
    public static float matched(float[] samples, int start, int part) {
        // The pulse is symmetric.
        int peak = 2 * (start + PULSE_HALF_SAMPLES) + part;
        float sum = PULSE[PULSE_HALF_SAMPLES] * samples[peak];
        for (int j = 1; j <= PULSE_HALF_SAMPLES; j++) {
            sum += PULSE[PULSE_HALF_SAMPLES + j] * (samples[peak - 2 * j] + samples[peak + 2 * j]);
        }
        return sum / SAMPLES_PER_SYMBOL;
    }

    /** out[n] becomes the symbol of a pulse that starts at samples[from + n]. */
    public static void matchedFilter(float[] samples, int from, int count, float[] out) {
        for (int j = 0; j < 2 * count; j++) {
            out[j] = matched(samples, from + j / 2, j % 2);
        }
    }

    /** A burst less its mean, so that correlating with it ignores a DC offset. */
    public static float[] reference(float[] symbols) {
        return lessMean(burst(symbols));
    }

    /** Changes the samples in place, and returns them. */
    public static float[] lessMean(float[] samples) {
        int length = samples.length / 2;
        float[] mean = new float[2];
        for (int j = 0; j < samples.length; j++) {
            mean[j % 2] += samples[j] / length;
        }
        for (int j = 0; j < samples.length; j++) {
            samples[j] -= mean[j % 2];
        }
        return samples;
    }

    public static float[] calibrationSymbols() {
        return symbols(Code.CALIBRATION, CALIBRATION_SYMBOLS);
    }

    /** The beacon's window with unit power, as a row for each antenna. */
    public static float[][] beacon(int antennas) {
        float[] symbols = symbols(Code.BEACON, BEACON_SYMBOLS);
        float[][] rows = new float[antennas][2 * BEACON_WINDOW_SAMPLES];
        for (int part = 0; part < BEACON_PARTS; part++) {
            int from = part * BEACON_PART_SYMBOLS;
            addBurst(symbols, from, from + BEACON_PART_SYMBOLS, rows[beaconAntenna(part, antennas)], BEACON_START);
        }
        return rows;
    }

    private static float[] rootRaisedCosine() {
        double[] taps = new double[2 * PULSE_HALF_SAMPLES + 1];
        for (int j = 0; j < taps.length; j++) {
            double t = (j - PULSE_HALF_SAMPLES) / (double) SAMPLES_PER_SYMBOL;
            double edge = 4 * ROLL_OFF * t;
            taps[j] = t == 0
                    ? 1 - ROLL_OFF + 4 * ROLL_OFF / Math.PI
                    : (Math.sin(Math.PI * t * (1 - ROLL_OFF)) + edge * Math.cos(Math.PI * t * (1 + ROLL_OFF)))
                            / (Math.PI * t * (1 - edge * edge));
        }
        double scale = Math.sqrt(
                SAMPLES_PER_SYMBOL / Arrays.stream(taps).map(tap -> tap * tap).sum());
        float[] pulse = new float[taps.length];
        for (int j = 0; j < taps.length; j++) {
            pulse[j] = (float) (taps[j] * scale);
        }
        return pulse;
    }
}
