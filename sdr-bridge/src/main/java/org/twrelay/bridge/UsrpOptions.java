package org.twrelay.bridge;

import java.util.List;
import java.util.function.Consumer;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.uhd.UsrpPlan;

/**
 * How to set up a USRP. The frequency and both gains have no default, so nothing is sent that the user did not choose.
 * Each setter returns this object.
 */
public final class UsrpOptions {
    private final String args;
    private final double sampleRateHz;
    private final double frequencyHz;
    private final double rxGainDb;
    private final double txGainDb;
    private List<Integer> channels = List.of(0, 1);
    private String subdevices = "";
    private String rxPort = "TX/RX";
    private String txPort = "TX/RX";
    private double bandwidthHz;
    private String clockSource = "internal";
    private String timeSource = "internal";
    private boolean timedTuning = true;
    private SampleFormat format = SampleFormat.SC16;
    private boolean separateBursts;
    private int txAdvanceSamples;
    private int leadZeros;
    private int tailZeros;
    private int packetSamples;
    private String library = "";
    private Consumer<String> warnings =
            warning -> System.getLogger("org.twrelay").log(System.Logger.Level.WARNING, warning);

    /** Takes UHD's device arguments, which must include {@code type=}. */
    public UsrpOptions(String args, double sampleRateHz, double frequencyHz, double rxGainDb, double txGainDb) {
        this.args = args;
        this.sampleRateHz = sampleRateHz;
        this.frequencyHz = frequencyHz;
        this.rxGainDb = rxGainDb;
        this.txGainDb = txGainDb;
    }

    /** UHD's channel for each antenna, and a subdevice specification such as {@code A:0 B:0}, or an empty one. */
    public UsrpOptions channels(List<Integer> channels, String subdevices) {
        this.channels = List.copyOf(channels);
        this.subdevices = subdevices;
        return this;
    }

    /** The antenna ports. A relay receives and sends on the same one, as is the default. */
    public UsrpOptions ports(String rxPort, String txPort) {
        this.rxPort = rxPort;
        this.txPort = txPort;
        return this;
    }

    /** The analogue filters' bandwidth; 0, the default, leaves it to UHD. */
    public UsrpOptions bandwidthHz(double bandwidthHz) {
        this.bandwidthHz = bandwidthHz;
        return this;
    }

    /** With a time source other than {@code internal}, the radio's time is Unix time, set on a pulse per second. */
    public UsrpOptions sources(String clockSource, String timeSource) {
        this.clockSource = clockSource;
        this.timeSource = timeSource;
        return this;
    }

    /** Whether all channels tune at one instant, as is the default. The X410 cannot. */
    public UsrpOptions timedTuning(boolean timedTuning) {
        this.timedTuning = timedTuning;
        return this;
    }

    /** The format on the host. The default, {@link SampleFormat#SC16}, is the one on the wire. */
    public UsrpOptions format(SampleFormat format) {
        this.format = format;
        return this;
    }

    /** Gives each antenna a transmit stream of its own, which calibration needs. */
    public UsrpOptions separateBursts(boolean separateBursts) {
        this.separateBursts = separateBursts;
        return this;
    }

    /** Sends this many samples early, to cancel the radio's own delay, and pads each burst with zeros. */
    public UsrpOptions burstTiming(int advanceSamples, int leadZeros, int tailZeros) {
        this.txAdvanceSamples = advanceSamples;
        this.leadZeros = leadZeros;
        this.tailZeros = tailZeros;
        return this;
    }

    /** The samples in a packet; 0, the default, leaves it to UHD. Smaller packets arrive sooner. */
    public UsrpOptions packetSamples(int packetSamples) {
        this.packetSamples = packetSamples;
        return this;
    }

    /** The path of libuhd, where it is not the system's. */
    public UsrpOptions library(String path) {
        library = path;
        return this;
    }

    /** Takes a line for each value that UHD changed. */
    public UsrpOptions warnings(Consumer<String> warnings) {
        this.warnings = warnings;
        return this;
    }

    UsrpPlan plan() {
        return new UsrpPlan(
                args,
                library,
                channels,
                subdevices,
                sampleRateHz,
                new UsrpPlan.Tuning(frequencyHz, bandwidthHz, timedTuning),
                new UsrpPlan.Side(rxPort, rxGainDb),
                new UsrpPlan.Side(txPort, txGainDb),
                clockSource,
                timeSource,
                new UsrpPlan.Streams(format, packetSamples, separateBursts, txAdvanceSamples, leadZeros, tailZeros),
                warnings);
    }
}
