package org.twrelay.bridge.internal.uhd;

import java.util.Locale;

/** Receive and transmit, with the C functions that come in a pair for them. */
enum Direction {
    RX,
    TX;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    int setSubdevices(long usrp, long spec, long board) {
        return this == RX
                ? Uhd.uhd_usrp_set_rx_subdev_spec(usrp, spec, board)
                : Uhd.uhd_usrp_set_tx_subdev_spec(usrp, spec, board);
    }

    int channelCount(long usrp, long[] count) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_num_channels(usrp, count)
                : Uhd.uhd_usrp_get_tx_num_channels(usrp, count);
    }

    int setRate(long usrp, double rate, long channel) {
        return this == RX
                ? Uhd.uhd_usrp_set_rx_rate(usrp, rate, channel)
                : Uhd.uhd_usrp_set_tx_rate(usrp, rate, channel);
    }

    int rate(long usrp, long channel, double[] rate) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_rate(usrp, channel, rate)
                : Uhd.uhd_usrp_get_tx_rate(usrp, channel, rate);
    }

    int tune(long usrp, long request, long channel, long result) {
        return this == RX
                ? Uhd.uhd_usrp_set_rx_freq(usrp, request, channel, result)
                : Uhd.uhd_usrp_set_tx_freq(usrp, request, channel, result);
    }

    int setGain(long usrp, double gain, long channel) {
        return this == RX
                ? Uhd.uhd_usrp_set_rx_gain(usrp, gain, channel, "")
                : Uhd.uhd_usrp_set_tx_gain(usrp, gain, channel, "");
    }

    int gain(long usrp, long channel, double[] gain) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_gain(usrp, channel, "", gain)
                : Uhd.uhd_usrp_get_tx_gain(usrp, channel, "", gain);
    }

    int setBandwidth(long usrp, double bandwidth, long channel) {
        return this == RX
                ? Uhd.uhd_usrp_set_rx_bandwidth(usrp, bandwidth, channel)
                : Uhd.uhd_usrp_set_tx_bandwidth(usrp, bandwidth, channel);
    }

    int bandwidth(long usrp, long channel, double[] bandwidth) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_bandwidth(usrp, channel, bandwidth)
                : Uhd.uhd_usrp_get_tx_bandwidth(usrp, channel, bandwidth);
    }

    int setPort(long usrp, String port, long channel) {
        return this == RX
                ? Uhd.uhd_usrp_set_rx_antenna(usrp, port, channel)
                : Uhd.uhd_usrp_set_tx_antenna(usrp, port, channel);
    }

    int ports(long usrp, long channel, long names) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_antennas(usrp, channel, names)
                : Uhd.uhd_usrp_get_tx_antennas(usrp, channel, names);
    }

    int sensorNames(long usrp, long channel, long names) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_sensor_names(usrp, channel, names)
                : Uhd.uhd_usrp_get_tx_sensor_names(usrp, channel, names);
    }

    int sensor(long usrp, String name, long channel, long value) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_sensor(usrp, name, channel, value)
                : Uhd.uhd_usrp_get_tx_sensor(usrp, name, channel, value);
    }

    int stream(long usrp, long streamArgs, long streamer) {
        return this == RX
                ? Uhd.uhd_usrp_get_rx_stream(usrp, streamArgs, streamer)
                : Uhd.uhd_usrp_get_tx_stream(usrp, streamArgs, streamer);
    }

    int packetSamples(long streamer, long[] samples) {
        return this == RX
                ? Uhd.uhd_rx_streamer_max_num_samps(streamer, samples)
                : Uhd.uhd_tx_streamer_max_num_samps(streamer, samples);
    }

    int streamError(long streamer, byte[] out, long size) {
        return this == RX
                ? Uhd.uhd_rx_streamer_last_error(streamer, out, size)
                : Uhd.uhd_tx_streamer_last_error(streamer, out, size);
    }
}
