package org.twrelay.bridge.internal.terminal.phy;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.twrelay.bridge.Coding;
import org.twrelay.bridge.LinkQuality;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.linkadapt.SinrTally;

/** What a terminal measures. The terminal's thread writes it; another may read it, and may see parts of two frames. */
public final class LinkMeter {
    /** For display: 25 for each point of 16-QAM. */
    private static final int CONSTELLATION_SYMBOLS = 400;
    /** A choice: twice the usual goal, so that a short run does not miss its target by chance. */
    private static final double TOLERATED_OUTAGE = 0.1;
    /** A choice: no run of bursts is this long. */
    private static final int DISAGREEING_FRAMES = 10;

    private final double target;
    private final SinrTally tally = new SinrTally();
    private final float[] constellation = new float[2 * CONSTELLATION_SYMBOLS];
    private int constellationLength;
    private long framesOnTarget;
    private long bits;
    private long bitErrors;
    private double latestSinr;
    private int latestBits;
    private int latestErrors;
    private @Nullable Coding rate;
    /** As the rate, but null after a frame that could not be read. */
    private @Nullable Coding latestRate;

    private double latestBitsPerSymbol = Double.NaN;
    private double bitsPerSymbolSum;
    private long framesRead;
    private long foreignFrames;
    private volatile long framesHeard;

    public LinkMeter(double target) {
        this.target = target;
    }

    void heard(double sinr, float[] symbols) {
        latestSinr = sinr;
        tally.add(sinr, target);
        framesOnTarget += SinrTally.isOutage(sinr, target) ? 0 : 1;
        constellationLength = Math.min(constellation.length, symbols.length);
        System.arraycopy(symbols, 0, constellation, 0, constellationLength);
        long counted = framesHeard;
        framesHeard = counted + 1;
    }

    /** The relay sent a payload, and the partner could not be found in it. */
    public void missed() {
        tally.add(0, target);
    }

    /** How a payload was coded: null if it was not of the kind that this terminal expects. */
    void read(@Nullable Coding coding, double bitsPerSymbol) {
        latestRate = coding;
        if (coding != null) {
            rate = coding;
            latestBitsPerSymbol = bitsPerSymbol;
            bitsPerSymbolSum += bitsPerSymbol;
            framesRead++;
            foreignFrames = 0;
        }
    }

    /** A payload was clear enough to read, and was of another kind. */
    void disagreed() {
        foreignFrames++;
    }

    /** Whether the partner's latest frames all had another coding or modulation than this terminal can read. */
    public boolean partnerDisagrees() {
        return foreignFrames >= DISAGREEING_FRAMES;
    }

    /** How the last frame that could be read was coded. */
    public Optional<Coding> rate() {
        return Optional.ofNullable(rate);
    }

    /** The data bits in a symbol of that frame, or NaN. */
    public double latestBitsPerSymbol() {
        return latestBitsPerSymbol;
    }

    /** Their mean over the frames that could be read, or NaN. */
    public double bitsPerSymbol() {
        return bitsPerSymbolSum / framesRead;
    }

    /** The test pattern's data is all zero, so each one is an error. */
    void countErrors(byte[] data) {
        latestBits = data.length;
        latestErrors = 0;
        for (byte bit : data) {
            latestErrors += bit;
        }
        bits += latestBits;
        bitErrors += latestErrors;
    }

    /** Counts the frame that another meter heard last. */
    public void addLatestOf(LinkMeter other) {
        read(other.latestRate, other.latestBitsPerSymbol);
        bits += other.latestBits;
        bitErrors += other.latestErrors;
        heard(other.latestSinr, other.constellation);
        constellationLength = other.constellationLength;
    }

    public LinkQuality quality() {
        long frames = framesHeard;
        return new LinkQuality(
                frames,
                frames == 0 ? Double.NaN : tally.meanDb(),
                tally.figures().latestDb(),
                bits,
                bitErrors);
    }

    /** The share of the frames with a payload in which the link was more than 1 dB under its target, or NaN. */
    public double outage() {
        return tally.outage();
    }

    public boolean metTarget() {
        return outage() <= TOLERATED_OUTAGE && !SinrTally.isOutage(Decibels.toPower(tally.meanDb()), target);
    }

    /** Linear, of the last frame that was counted. */
    public double latestSinr() {
        return tally.latest();
    }

    public long bits() {
        return bits;
    }

    public long bitErrors() {
        return bitErrors;
    }

    public long framesHeard() {
        return framesHeard;
    }

    /** The frames with a payload in which the partner was not found. */
    public long framesMissed() {
        return Math.max(0, tally.frames() - framesHeard);
    }

    public long framesOnTarget() {
        return framesOnTarget;
    }

    /** Some symbols of the latest frame, interleaved. */
    public float[] constellation() {
        return Arrays.copyOf(constellation, constellationLength);
    }
}
