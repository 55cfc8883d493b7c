package org.twrelay.bridge.internal.terminal;

import java.util.Arrays;
import org.ejml.data.Complex_F64;
import org.twrelay.bridge.LinkQuality;
import org.twrelay.internal.Decibels;

/** What a terminal measures. The terminal's thread writes it; another may read it, and may see parts of two frames. */
public final class LinkMeter {
    private static final int CONSTELLATION_SYMBOLS = 400;

    private final Complex_F64 gain = new Complex_F64();
    private final float[] constellation = new float[2 * CONSTELLATION_SYMBOLS];
    private int constellationLength;
    private double signal;
    private double error;
    private double latestSinr = Double.NaN;
    private long bits;
    private long bitErrors;
    private volatile long frames;

    /** Everything in the received symbols that is not a multiple of the reference is error. */
    void measure(float[] received, float[] reference) {
        int count = received.length / 2;
        Signals.correlate(received, 0, 1, reference, 0, count, gain);
        double wanted = gain.getMagnitude2() / Signals.energy(reference, 0, count);
        double rest = Math.max(Signals.energy(received, 0, count) - wanted, 1e-6 * wanted);
        signal += wanted;
        error += rest;
        latestSinr = wanted / rest;
        constellationLength = Math.min(constellation.length, received.length);
        System.arraycopy(received, 0, constellation, 0, constellationLength);
        long measured = frames;
        frames = measured + 1;
    }

    /** The test pattern's data is all zero, so each one is an error. */
    void countErrors(byte[] data) {
        bits += data.length;
        for (byte bit : data) {
            bitErrors += bit;
        }
    }

    public LinkQuality quality() {
        return new LinkQuality(frames, Decibels.of(signal / error), Decibels.of(latestSinr), bits, bitErrors);
    }

    /** Some symbols of the latest frame, interleaved. */
    public float[] constellation() {
        return Arrays.copyOf(constellation, constellationLength);
    }
}
