package org.twrelay.bridge;

import java.util.List;
import java.util.function.Consumer;
import org.twrelay.Option;
import org.twrelay.Options;
import org.twrelay.SampleFormat;
import org.twrelay.internal.Log;

/**
 * How to set up a USRP. The frequency and both gains have no default, so nothing is sent that the user did not choose.
 * Each constant is an option, with its default and its range. Each setter returns this object, and throws
 * {@link IllegalArgumentException} for a value that cannot work.
 */
public final class UsrpOptions extends Options<UsrpOptions> {
    private static final Class<UsrpOptions> OWNER = UsrpOptions.class;

    public static final Option<UsrpOptions, String> ARGS = Option.of(OWNER, "args", "");
    public static final Option<UsrpOptions, Double> SAMPLE_RATE_HZ = TestbedOptions.SAMPLE_RATE_HZ.in(OWNER);
    public static final Option<UsrpOptions, Double> FREQUENCY_HZ = Option.unset(OWNER, "frequencyHz", 1e3, 1e12);
    public static final Option<UsrpOptions, Double> RX_GAIN_DB = Option.unset(OWNER, "rxGainDb", -100, 200);
    public static final Option<UsrpOptions, Double> TX_GAIN_DB = Option.unset(OWNER, "txGainDb", -100, 200);
    public static final Option<UsrpOptions, List<Integer>> CHANNELS = Option.of(OWNER, "channels", List.of(0, 1));
    public static final Option<UsrpOptions, String> SUBDEVICES = Option.of(OWNER, "subdevices", "");
    public static final Option<UsrpOptions, String> RX_PORT = Option.of(OWNER, "rxPort", "TX/RX");
    public static final Option<UsrpOptions, String> TX_PORT = Option.of(OWNER, "txPort", "TX/RX");
    public static final Option<UsrpOptions, Double> BANDWIDTH_HZ = Option.unset(OWNER, "bandwidthHz", 1, 1e12);
    public static final Option<UsrpOptions, String> CLOCK_SOURCE = Option.of(OWNER, "clockSource", "internal");
    public static final Option<UsrpOptions, String> TIME_SOURCE = Option.of(OWNER, "timeSource", "internal");
    public static final Option<UsrpOptions, Boolean> TIMED_TUNING = Option.of(OWNER, "timedTuning", true);
    public static final Option<UsrpOptions, Boolean> HOLD_CORRECTIONS = Option.of(OWNER, "holdCorrections", false);
    public static final Option<UsrpOptions, SampleFormat> FORMAT = Option.of(OWNER, "format", SampleFormat.SC16);
    public static final Option<UsrpOptions, Boolean> SEPARATE_BURSTS = Option.of(OWNER, "separateBursts", false);
    public static final Option<UsrpOptions, Integer> TX_ADVANCE_SAMPLES =
            Option.of(OWNER, "advanceSamples", 0, -100_000, 100_000);
    public static final Option<UsrpOptions, Integer> LEAD_ZEROS = Option.of(OWNER, "leadZeros", 16, 0, 100_000);
    public static final Option<UsrpOptions, Integer> TAIL_ZEROS = Option.of(OWNER, "tailZeros", 48, 0, 100_000);
    public static final Option<UsrpOptions, Integer> PACKET_SAMPLES =
            Option.of(OWNER, "packetSamples", 0, 0, 1_000_000);
    public static final Option<UsrpOptions, String> LIBRARY = Option.of(OWNER, "library", "");
    public static final Option<UsrpOptions, Consumer<String>> WARNINGS = Option.of(OWNER, "warnings", Log::warn);

    /** Takes UHD's device arguments, which must include {@code type=}. */
    public UsrpOptions(String args, double sampleRateHz, double frequencyHz, double rxGainDb, double txGainDb) {
        set(ARGS, args).set(SAMPLE_RATE_HZ, sampleRateHz).set(FREQUENCY_HZ, frequencyHz);
        set(RX_GAIN_DB, rxGainDb).set(TX_GAIN_DB, txGainDb);
    }

    /** A copy, which does not follow the other's later changes. */
    public UsrpOptions(UsrpOptions other) {
        super(other);
    }

    /** UHD's channel for each antenna, and a subdevice specification such as {@code A:0 B:0}, or an empty one. */
    public UsrpOptions channels(List<Integer> channels, String subdevices) {
        return set(CHANNELS, channels).set(SUBDEVICES, subdevices);
    }

    /** The antenna ports. A relay receives and sends on the same one. */
    public UsrpOptions ports(String rxPort, String txPort) {
        return set(RX_PORT, rxPort).set(TX_PORT, txPort);
    }

    /** The analogue filters' bandwidth. 0, like none, leaves it to UHD. */
    public UsrpOptions bandwidthHz(double bandwidthHz) {
        return bandwidthHz == 0 ? reset(BANDWIDTH_HZ) : set(BANDWIDTH_HZ, bandwidthHz);
    }

    /**
     * With a time source other than {@code internal}, the radio's time is Unix time, set on a pulse per second. A
     * source that is not set comes from the device arguments, and one that contradicts them is refused on opening.
     */
    public UsrpOptions sources(String clockSource, String timeSource) {
        return set(CLOCK_SOURCE, clockSource).set(TIME_SOURCE, timeSource);
    }

    /** Whether all channels tune at one instant. The X410 cannot. */
    public UsrpOptions timedTuning(boolean timedTuning) {
        return set(TIMED_TUNING, timedTuning);
    }

    /** Stops the radio's own DC-offset and I/Q-balance loops, so that its chains stay as they were calibrated. */
    public UsrpOptions holdCorrections(boolean holdCorrections) {
        return set(HOLD_CORRECTIONS, holdCorrections);
    }

    /** The format on the host. {@link SampleFormat#SC16} is the one on the wire. */
    public UsrpOptions format(SampleFormat format) {
        return set(FORMAT, format);
    }

    /** Gives each antenna a transmit stream of its own, which calibration needs. */
    public UsrpOptions separateBursts(boolean separateBursts) {
        return set(SEPARATE_BURSTS, separateBursts);
    }

    /**
     * Sends this many samples early, to cancel the radio's own delay, and pads each burst with zeros. With an advance
     * of 0, a relay that calibrates measures that delay.
     */
    public UsrpOptions burstTiming(int advanceSamples, int leadZeros, int tailZeros) {
        return set(TX_ADVANCE_SAMPLES, advanceSamples)
                .set(LEAD_ZEROS, leadZeros)
                .set(TAIL_ZEROS, tailZeros);
    }

    /** The samples in a packet; 0 leaves it to UHD. Smaller packets arrive sooner. */
    public UsrpOptions packetSamples(int packetSamples) {
        return set(PACKET_SAMPLES, packetSamples);
    }

    /** The path of libuhd, where it is not the system's. */
    public UsrpOptions library(String path) {
        return set(LIBRARY, path);
    }

    /** Takes a line for each value that UHD changed, in place of the log. */
    public UsrpOptions warnings(Consumer<String> warnings) {
        return set(WARNINGS, warnings);
    }
}
