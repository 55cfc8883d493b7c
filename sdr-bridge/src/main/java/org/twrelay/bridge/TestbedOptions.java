package org.twrelay.bridge;

import java.util.List;
import org.twrelay.SampleFormat;

/** What a {@link SimulatedTestbed} is like. Each setter returns this object. */
public final class TestbedOptions {
    /**
     * How imperfect the radios are. Each figure is a range, from which the seed draws for every chain and terminal.
     *
     * @param chainGainDb the largest gain error of a transmit or receive chain; above 0, its phase is anything too
     * @param skewSamples the largest delay of a chain, early or late
     * @param noiseSpreadDb the range from the lowest noise floor to the highest
     * @param dcOffset the largest DC offset of a receiver, where 1 is full scale
     * @param clockErrorPpm the largest error of a terminal's oscillator; above 0, its start time and delay are free too
     * @param carrierHz the frequency at which that error becomes a carrier offset
     * @param converterBits the converters' resolution, or 0 for no rounding
     */
    public record Impairments(
            double chainGainDb,
            double skewSamples,
            double noiseSpreadDb,
            double dcOffset,
            double clockErrorPpm,
            double carrierHz,
            int converterBits) {
        public static final Impairments NONE = new Impairments(0, 0, 0, 0, 0, 0, 0);
    }

    final int antennas;
    final double sampleRateHz;
    long seed = 1;
    double snrDb = 30;
    double noiseDb = -55;
    double coherenceFrames;
    double interfererDb = Double.NEGATIVE_INFINITY;
    List<double[][]> measuredChannels = List.of();
    Impairments impairments = Impairments.NONE;
    Modulation modulation = Modulation.QPSK;
    SampleFormat format = SampleFormat.CF32;
    double[] targetsDb = {10, 10};
    int silentTerminal = -1;
    boolean paced;

    public TestbedOptions(int antennas, double sampleRateHz) {
        this.antennas = antennas;
        this.sampleRateHz = sampleRateHz;
    }

    public TestbedOptions seed(long seed) {
        this.seed = seed;
        return this;
    }

    /** The mean SNR from a terminal at one antenna, and every receiver's noise floor in dB of full scale. */
    public TestbedOptions levelsDb(double snrDb, double noiseDb) {
        this.snrDb = snrDb;
        this.noiseDb = noiseDb;
        return this;
    }

    /** The frames in which Rayleigh fading decorrelates to 1/e. At 0, the default, each frame has a new channel. */
    public TestbedOptions coherenceFrames(double frames) {
        coherenceFrames = frames;
        return this;
    }

    /**
     * Uses these pairs of interleaved channels in turn, one a frame, in place of fading. Each has a mean power of 1.
     */
    public TestbedOptions measuredChannels(List<double[][]> channels) {
        measuredChannels = List.copyOf(channels);
        return this;
    }

    /** Adds a noise-like transmitter that the relay hears this far above its noise floor. */
    public TestbedOptions interfererDb(double overNoiseDb) {
        interfererDb = overNoiseDb;
        return this;
    }

    public TestbedOptions impairments(Impairments impairments) {
        this.impairments = impairments;
        return this;
    }

    public TestbedOptions modulation(Modulation modulation) {
        this.modulation = modulation;
        return this;
    }

    public TestbedOptions format(SampleFormat format) {
        this.format = format;
        return this;
    }

    /** The targets for {@link SimulatedTestbed#idealPower}. */
    public TestbedOptions targetsDb(double sinr1Db, double sinr2Db) {
        targetsDb = new double[] {sinr1Db, sinr2Db};
        return this;
    }

    /** Switches off terminal 0 or 1; -1 leaves both on. */
    public TestbedOptions silentTerminal(int terminal) {
        silentTerminal = terminal;
        return this;
    }

    /** Whether samples take their real time, so that the relay can be late. */
    public TestbedOptions paced(boolean paced) {
        this.paced = paced;
        return this;
    }
}
