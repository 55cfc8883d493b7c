package org.twrelay.bridge.internal.uhd;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.LongToIntFunction;
import java.util.stream.LongStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.UsrpOptions;

/**
 * An open USRP, which neither streams nor transmits by itself. Each UHD call rewrites its handle's error text without a
 * lock, so one thread uses a device at a time: first whoever sets it up, then the lock monitor.
 */
final class Device implements AutoCloseable {
    static final long ALL_BOARDS = -1;

    private final Handle usrp;
    private @Nullable Handle sensorValue;

    /** Opens the device. The arguments must name its type, since UHD otherwise searches every network for it. */
    Device(String args, String library) {
        if (DeviceArgs.values(args, "type").isEmpty()) {
            throw new InputException("usrp.args must name the device's type, such as type=b200 or"
                    + " type=x300,addr=192.168.10.2; without one UHD broadcasts on every network");
        }
        UhdLibrary.load(args, library);
        long[] handle = new long[1];
        int error = Uhd.uhd_usrp_make(handle, args);
        if (error == Abi.UHD_ERROR_KEY) {
            throw new RelayException("UHD found no device for '" + args + "'; "
                    + (args.contains("twrelay_virtual")
                            ? "install libuhd-dev and libboost-dev, and build twrelay again; the virtual USRP"
                                    + " fits only the UHD that it was built for"
                            : "read any warning above, run uhd_images_downloader once, and check its power and cable"));
        } else if (error != 0) {
            throw UhdLibrary.failure("open '" + args + "'", Uhd::uhd_get_last_error);
        }
        usrp = new Handle(handle[0], Uhd::uhd_usrp_free);
    }

    int boards() {
        long[] count = new long[1];
        check("count its boards", Uhd.uhd_usrp_get_num_mboards(handle(), count));
        return (int) count[0];
    }

    /** The channels that can both receive and transmit. */
    int channels() {
        long[] rx = new long[1];
        long[] tx = new long[1];
        check("count its channels", Direction.RX.channelCount(handle(), rx) | Direction.TX.channelCount(handle(), tx));
        return (int) Math.min(rx[0], tx[0]);
    }

    /** The model and serial number of the board that has a channel, or the model alone where UHD knows no serial. */
    String identity(int channel) {
        long[] info = new long[Abi.USRP_RX_INFO_BYTES / Long.BYTES];
        if (Uhd.uhd_usrp_get_rx_info(handle(), channel, info) != 0) {
            return model();
        }
        String model = new Pointer(info[Abi.USRP_RX_INFO_MBOARD_ID / Long.BYTES]).getString(0);
        String serial = new Pointer(info[Abi.USRP_RX_INFO_MBOARD_SERIAL / Long.BYTES]).getString(0);
        Uhd.uhd_usrp_rx_info_free(info);
        return model + " " + serial;
    }

    String model() {
        return UhdLibrary.text((out, size) -> Uhd.uhd_usrp_get_mboard_name(handle(), 0, out, size));
    }

    /** UHD's own account of its boards and their frontends, on one line. */
    String layout() {
        return UhdLibrary.text((out, size) -> Uhd.uhd_usrp_get_pp_string(handle(), out, size));
    }

    /** NaN where the device does not say. */
    double masterClockHz() {
        double[] rate = new double[1];
        return Uhd.uhd_usrp_get_master_clock_rate(handle(), 0, rate) == 0 && rate[0] > 0 ? rate[0] : Double.NaN;
    }

    @Override
    public void close() {
        CloseHelper.closeAll(sensorValue, usrp);
    }

    Family family() {
        return Family.of(model());
    }

    long handle() {
        return usrp.value();
    }

    void check(String what, int error) {
        if (error != 0) {
            throw UhdLibrary.failure(what, (out, size) -> Uhd.uhd_usrp_last_error(handle(), out, size));
        }
    }

    long now(SampleClock clock) {
        long[] seconds = new long[1];
        double[] fraction = new double[1];
        check("read its time", Uhd.uhd_usrp_get_time_now(handle(), 0, seconds, fraction));
        return clock.toSamples(seconds[0], fraction[0]);
    }

    boolean hasSensor(int board, String name) {
        return names(list -> Uhd.uhd_usrp_get_mboard_sensor_names(handle(), board, list))
                .contains(name);
    }

    /** Runs a call that fills a list of names, given the list's address. A device that has no such list has none. */
    List<String> names(LongToIntFunction call) {
        try (Handle vector = new Handle(Uhd::uhd_string_vector_make, Uhd::uhd_string_vector_free)) {
            if (call.applyAsInt(vector.address()) != 0) {
                return List.of();
            }
            long[] size = new long[1];
            Uhd.uhd_string_vector_size(vector.value(), size);
            return LongStream.range(0, size[0])
                    .mapToObj(k ->
                            UhdLibrary.text((out, bytes) -> Uhd.uhd_string_vector_at(vector.value(), k, out, bytes)))
                    .toList();
        }
    }

    /** Runs a call that reads a yes-or-no sensor, given the value's address. */
    boolean sensor(LongToIntFunction call) {
        if (sensorValue == null || sensorValue.value() == 0) {
            sensorValue = new Handle(Uhd::uhd_sensor_value_make, Uhd::uhd_sensor_value_free);
        }
        int error = call.applyAsInt(sensorValue.address());
        if (error != 0) {
            // Before 4.6 a failed read has already deleted the value, and freeing it again crashes.
            sensorValue.abandon();
            check("read a sensor", error);
        }
        byte[] result = new byte[1];
        Uhd.uhd_sensor_value_to_bool(sensorValue.value(), result);
        return result[0] != 0;
    }

    /** Connects a new streamer to channels, or frees it. Returns the most samples that it says a packet holds. */
    int connect(Direction direction, Handle streamer, List<Integer> channels, UsrpOptions options) {
        int packetSamples = options.get(UsrpOptions.PACKET_SAMPLES);
        String texts = (options.get(UsrpOptions.FORMAT) == SampleFormat.SC16 ? "sc16" : "fc32") + "\0sc16\0"
                + (packetSamples > 0 ? "spp=" + packetSamples : "") + "\0";
        int listAt = Abi.STREAM_ARGS_BYTES;
        int textsAt = listAt + Long.BYTES * channels.size();
        try (Memory args = new Memory((long) textsAt + texts.length())) {
            long address = Pointer.nativeValue(args);
            args.write(listAt, channels.stream().mapToLong(c -> c).toArray(), 0, channels.size());
            args.write(textsAt, texts.getBytes(StandardCharsets.US_ASCII), 0, texts.length());
            args.setLong(Abi.STREAM_ARGS_CPU_FORMAT, address + textsAt);
            args.setLong(Abi.STREAM_ARGS_OTW_FORMAT, address + textsAt + 5);
            args.setLong(Abi.STREAM_ARGS_ARGS, address + textsAt + 10);
            args.setLong(Abi.STREAM_ARGS_CHANNEL_LIST, address + listAt);
            args.setInt(Abi.STREAM_ARGS_N_CHANNELS, channels.size());
            if (direction.stream(handle(), address, streamer.value()) != 0) {
                try (streamer) {
                    throw UhdLibrary.failure(
                            "open its " + direction.label() + " stream",
                            (out, size) -> direction.streamError(streamer.value(), out, size));
                }
            }
        }
        long[] samples = {1};
        direction.packetSamples(streamer.value(), samples);
        return (int) Math.max(1, Math.min(Frame.MAX_SLOT_SAMPLES, samples[0]));
    }
}
