package org.twrelay.bridge.internal.uhd;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.internal.OffHeap;

/** Brings a device to the state that its options ask for, in the order that UHD needs, and reads back what it got. */
final class DeviceSetup {
    /** A choice: time for every channel's tuning commands to reach the radio before they are due. */
    private static final double TUNE_LEAD_SECONDS = 0.1;
    /** A pulse comes each second, and half as long again allows for a slow host. */
    private static final long PULSE_PATIENCE_MS = 1500;

    /** The fastest master clock of a B210 with two channels, by Ettus's manual. */
    private static final double B2XX_CLOCK_HZ = 30.72e6;

    /** A choice: less than a radio's crystal errs by, so that only rounding passes. */
    private static final double RATE_TOLERANCE = 1e-6;
    /** A choice: well over a synthesiser's step, so that more means a frequency outside the radio's range. */
    private static final double FREQUENCY_TOLERANCE_HZ = 100e3;
    /** An AD9361's coarsest step: 80 MHz over its modulus, at the smallest divider (ad9361_device.cpp). */
    private static final double SYNTHESISER_STEP_HZ = 80e6 / 8_388_593 / 2;
    /** A choice: RFNoC rounds a packet down to whole words of a few samples (radio_control_impl.cpp). */
    private static final int PACKET_TOLERANCE_SAMPLES = 4;
    /** Ten times the 2^20 ticks of 200 MHz over which an X310 averages its DC offset (rx_dcoffset.v). */
    private static final long SETTLING_MS = 53;

    private final Device device;
    private final UsrpOptions options;
    private final long usrp;
    private final List<Integer> channels;
    private final Set<String> warned = new HashSet<>();

    DeviceSetup(Device device, UsrpOptions options) {
        this.device = device;
        this.options = options;
        usrp = device.handle();
        channels = options.get(UsrpOptions.CHANNELS);
    }

    void chooseChannels() {
        String subdevices = options.get(UsrpOptions.SUBDEVICES);
        if (!subdevices.isEmpty()) {
            try (Handle spec = new Handle(at -> Uhd.uhd_subdev_spec_make(at, subdevices), Uhd::uhd_subdev_spec_free)) {
                for (Direction direction : Direction.values()) {
                    device.check(
                            "take usrp.subdev, which a radio with one channel should leave empty as "
                                    + "config/usrp-terminal.toml does",
                            direction.setSubdevices(usrp, spec.value(), Device.ALL_BOARDS));
                }
            }
        }
        int available = device.channels();
        if (channels.stream().anyMatch(channel -> channel < 0 || channel >= available)
                || Set.copyOf(channels).size() < channels.size()) {
            throw new InputException("the device has channels 0 to " + (available - 1) + ", so " + channels
                    + " cannot be its antennas; set radio.antennas and usrp.channels to match");
        }
    }

    void chooseSources() {
        String wanted = options.get(UsrpOptions.CLOCK_SOURCE);
        String wantedTime = options.get(UsrpOptions.TIME_SOURCE);
        device.check("take usrp.clock_source", Uhd.uhd_usrp_set_clock_source(usrp, wanted, Device.ALL_BOARDS));
        device.check("take usrp.time_source", Uhd.uhd_usrp_set_time_source(usrp, wantedTime, Device.ALL_BOARDS));
        // An N310 takes only some pairs of sources, and moves one to suit the other without a word.
        String clock = UhdLibrary.text((out, size) -> Uhd.uhd_usrp_get_clock_source(usrp, 0, out, size));
        String time = UhdLibrary.text((out, size) -> Uhd.uhd_usrp_get_time_source(usrp, 0, out, size));
        if (!clock.isEmpty() && !clock.equals(wanted) && !wanted.equals("internal")) {
            throw new InputException("usrp.clock_source is " + wanted + ", but the radio ended on " + clock
                    + "; set usrp.time_source = \"" + wanted + "\" too");
        }
        compare("usrp.clock_source", wanted, clock);
        compare("usrp.time_source", wantedTime, time);
    }

    /** Returns the samples in a received packet. The boards must agree on the time. */
    int readPacketSamples(RxStream receiver, SampleClock clock, SampleBlock scratch) {
        int samples = device.family().isRfnoc()
                ? receiver.measurePacketSamples(device.now(clock), scratch)
                : receiver.statedPacketSamples();
        if (samples == 0) {
            warn("no packet arrived in time to be measured, so packets may be longer than UHD says");
            samples = receiver.statedPacketSamples();
        }
        int wanted = options.get(UsrpOptions.PACKET_SAMPLES);
        if (wanted > 0) {
            compare("usrp.packet_samples", wanted, samples, PACKET_TOLERANCE_SAMPLES, "samples");
        }
        return samples;
    }

    /** The model and serial number of each board in use. */
    String readIdentity() {
        String identity = channels.stream().map(device::identity).distinct().collect(Collectors.joining(", "));
        if (identity.equals(device.model())) {
            warn("the radio has no serial number, so a saved calibration cannot tell it from another of its kind");
        }
        return identity;
    }

    /** Returns the rate that the radio runs at. */
    double setRate() {
        double rateHz = options.get(UsrpOptions.SAMPLE_RATE_HZ);
        double[] actual = new double[1];
        for (Direction direction : Direction.values()) {
            for (int channel : channels) {
                device.check("set the rate", direction.setRate(usrp, rateHz, channel));
                device.check("read the rate", direction.rate(usrp, channel, actual));
                if (Math.abs(actual[0] / rateHz - 1) > RATE_TOLERANCE) {
                    throw new InputException(String.format(
                            Locale.ROOT,
                            "the radio cannot run at %.0f samples a second, and offers %.3f; %s",
                            rateHz,
                            actual[0],
                            rateCure(rateHz)));
                }
            }
        }
        return actual[0];
    }

    /** One board with its own time source starts from 0. Otherwise all take Unix time on the same pulse. */
    void setTime() {
        if (options.get(UsrpOptions.TIME_SOURCE).equals("internal")) {
            if (device.boards() > 1) {
                throw new InputException("several boards need one reference and one pulse per second; connect them and"
                        + " set usrp.clock_source and usrp.time_source to \"external\"");
            }
            device.check("set its time", Uhd.uhd_usrp_set_time_now(usrp, 0, 0, Device.ALL_BOARDS));
            return;
        }
        awaitPulse();
        // Just after a pulse, the nearest second of the host's clock is the pulse's.
        long next = Math.round(System.currentTimeMillis() / 1000.0) + 1;
        device.check("set its time", Uhd.uhd_usrp_set_time_next_pps(usrp, next, 0, Device.ALL_BOARDS));
        awaitPulse();
        for (int board = 0; board < device.boards(); board++) {
            if (Math.abs(lastPulseSeconds(board) - next) > 2.5) {
                throw new RelayException("board " + board + " missed the pulse per second; check its PPS cable");
            }
        }
    }

    void setFrontends() {
        double[] actual = new double[1];
        for (Direction direction : Direction.values()) {
            String port = options.get(direction == Direction.RX ? UsrpOptions.RX_PORT : UsrpOptions.TX_PORT);
            double gainDb = options.get(direction == Direction.RX ? UsrpOptions.RX_GAIN_DB : UsrpOptions.TX_GAIN_DB);
            for (int channel : channels) {
                List<String> ports = device.names(names -> direction.ports(usrp, channel, names));
                if (!ports.isEmpty() && !ports.contains(port)) {
                    throw new InputException("channel " + channel + " has no port '" + port + "'; set usrp."
                            + direction.label() + "_port to one of " + String.join(", ", ports));
                }
                device.check("choose the port", direction.setPort(usrp, port, channel));
                device.check("set the gain", direction.setGain(usrp, gainDb, channel));
                device.check("read the gain", direction.gain(usrp, channel, actual));
                compare("usrp." + direction.label() + "_gain", gainDb, actual[0], 0.01, "dB");
                double bandwidthHz = options.find(UsrpOptions.BANDWIDTH_HZ).orElse(0.0);
                if (bandwidthHz > 0) {
                    device.check("set the bandwidth", direction.setBandwidth(usrp, bandwidthHz, channel));
                    device.check("read the bandwidth", direction.bandwidth(usrp, channel, actual));
                    compare("usrp.bandwidth", bandwidthHz, actual[0], 0.01 * bandwidthHz, "Hz");
                }
            }
        }
    }

    /** Stops the receivers' DC and I/Q loops, once they have settled at the final frequency and gain. */
    void holdCorrections() {
        if (!options.get(UsrpOptions.HOLD_CORRECTIONS)) {
            return;
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(SETTLING_MS));
        for (int channel : channels) {
            device.check("hold the DC offset", Uhd.uhd_usrp_set_rx_dc_offset_enabled(usrp, Uhd.bool(false), channel));
            // An X310 has no such loop, and warns when it is asked.
            if (device.family() != Family.X3XX) {
                device.check(
                        "hold the I/Q balance", Uhd.uhd_usrp_set_rx_iq_balance_enabled(usrp, Uhd.bool(false), channel));
            }
        }
    }

    /** Returns the frequency that the radio is on. */
    double tune(SampleClock clock) {
        if (options.get(UsrpOptions.TIMED_TUNING)) {
            long time = device.now(clock) + clock.toSamples(TUNE_LEAD_SECONDS);
            long seconds = clock.seconds(time);
            device.check(
                    "time its tuning; set usrp.timed_tuning = false",
                    Uhd.uhd_usrp_set_command_time(usrp, seconds, clock.fraction(time, seconds), Device.ALL_BOARDS));
        }
        try {
            double firstHz = Double.NaN;
            for (Direction direction : Direction.values()) {
                for (int channel : channels) {
                    double actualHz = tune(direction, channel);
                    firstHz = Double.isNaN(firstHz) ? actualHz : firstHz;
                    if (Math.abs(actualHz - firstHz) > 1) {
                        warn("the radio's oscillators are " + Math.round(Math.abs(actualHz - firstHz))
                                + " Hz apart, so a calibration will not hold; choose a rounder usrp.frequency");
                    }
                }
            }
            return firstHz;
        } finally {
            Uhd.uhd_usrp_clear_command_time(usrp, Device.ALL_BOARDS);
        }
    }

    /** The digital mixer is held at 0, because its phase restarts with every burst while the receiver's runs on. */
    private double tune(Direction direction, int channel) {
        double wantedHz = options.get(UsrpOptions.FREQUENCY_HZ);
        UnsafeBuffer memory = OffHeap.allocate(Abi.TUNE_REQUEST_BYTES + Abi.TUNE_RESULT_BYTES + 1);
        int resultAt = Abi.TUNE_REQUEST_BYTES;
        long address = memory.addressOffset();
        memory.putDouble(Abi.TUNE_REQUEST_TARGET_FREQ, wantedHz);
        memory.putInt(Abi.TUNE_REQUEST_RF_FREQ_POLICY, Abi.UHD_TUNE_REQUEST_POLICY_MANUAL);
        memory.putDouble(Abi.TUNE_REQUEST_RF_FREQ, wantedHz);
        memory.putInt(Abi.TUNE_REQUEST_DSP_FREQ_POLICY, Abi.UHD_TUNE_REQUEST_POLICY_MANUAL);
        // The last byte is an empty string; UHD does not check for null.
        memory.putLong(Abi.TUNE_REQUEST_ARGS, address + memory.capacity() - 1);
        device.check("tune", direction.tune(usrp, address, channel, address + resultAt));

        double actualHz = memory.getDouble(resultAt + Abi.TUNE_RESULT_ACTUAL_RF_FREQ);
        if (Math.abs(actualHz - wantedHz) > FREQUENCY_TOLERANCE_HZ) {
            throw new InputException(String.format(
                    Locale.ROOT,
                    "the radio cannot tune to %.0f Hz, and the nearest is %.0f Hz; change usrp.frequency",
                    wantedHz,
                    actualHz));
        }
        compare("usrp.frequency", wantedHz, actualHz, SYNTHESISER_STEP_HZ, "Hz");
        if (memory.getDouble(resultAt + Abi.TUNE_RESULT_ACTUAL_DSP_FREQ) != 0) {
            warn("the radio's digital mixer is in use, so its phase steps with each burst; change usrp.frequency");
        }
        return actualHz;
    }

    /** A terminal has to keep the relay's rate, so where the master clock is free, that is what should move. */
    private String rateCure(double rateHz) {
        if (device.family() == Family.B2XX) {
            long clockHz = Math.round(rateHz
                    * Math.max(1, Integer.highestOneBit((int) Math.min(512, B2XX_CLOCK_HZ / rateHz))));
            return "put master_clock_rate=" + clockHz + " in usrp.args, or leave it out";
        }
        return "set radio.rate to its master clock over an even number, or choose another master_clock_rate "
                + "in usrp.args";
    }

    private void awaitPulse() {
        double before = lastPulseSeconds(0);
        long deadlineNs = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(PULSE_PATIENCE_MS);
        while (lastPulseSeconds(0) == before) {
            if (System.nanoTime() - deadlineNs > 0) {
                throw new RelayException(
                        "no pulse per second arrives; connect one, or set usrp.time_source = \"internal\"");
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    private double lastPulseSeconds(int board) {
        long[] seconds = new long[1];
        double[] fraction = new double[1];
        device.check("read its time", Uhd.uhd_usrp_get_time_last_pps(usrp, board, seconds, fraction));
        return seconds[0] + fraction[0];
    }

    private void compare(String setting, String wanted, String actual) {
        if (!actual.isEmpty() && !actual.equals(wanted)) {
            warn(setting + " is " + wanted + ", but the radio set " + actual);
        }
    }

    private void compare(String setting, double wanted, double actual, double tolerance, String unit) {
        if (Math.abs(actual - wanted) > tolerance) {
            warn(String.format(Locale.ROOT, "%s is %.1f %s, but the radio set %.1f", setting, wanted, unit, actual));
        }
    }

    private void warn(String warning) {
        if (warned.add(warning)) {
            options.get(UsrpOptions.WARNINGS).accept(warning);
        }
    }
}
