package org.twrelay.bridge.internal.uhd;

/**
 * The functions of libuhd's C API that we use, directly mapped. Pointers and {@code size_t} are {@code long} and C's
 * {@code bool} is {@code byte}, so a call with no string allocates nothing. Each returns 0 or an error code.
 */
final class Uhd {
    private Uhd() {}

    static byte bool(boolean value) {
        return (byte) (value ? 1 : 0);
    }

    static native int uhd_get_version_string(byte[] out, long size);

    static native int uhd_get_last_error(byte[] out, long size);

    static native int uhd_usrp_make(long[] handle, String args);

    static native int uhd_usrp_free(long handleAddress);

    static native int uhd_usrp_last_error(long usrp, byte[] out, long size);

    static native int uhd_usrp_get_num_mboards(long usrp, long[] count);

    static native int uhd_usrp_get_rx_info(long usrp, long channel, long[] info);

    static native int uhd_usrp_rx_info_free(long[] info);

    static native int uhd_usrp_set_clock_source(long usrp, String source, long board);

    static native int uhd_usrp_set_time_source(long usrp, String source, long board);

    static native int uhd_usrp_get_clock_source(long usrp, long board, byte[] out, long size);

    static native int uhd_usrp_get_time_source(long usrp, long board, byte[] out, long size);

    static native int uhd_usrp_get_mboard_name(long usrp, long board, byte[] out, long size);

    static native int uhd_usrp_get_pp_string(long usrp, byte[] out, long size);

    static native int uhd_usrp_get_master_clock_rate(long usrp, long board, double[] rate);

    static native int uhd_rx_streamer_max_num_samps(long streamer, long[] samples);

    static native int uhd_tx_streamer_max_num_samps(long streamer, long[] samples);

    static native int uhd_usrp_get_time_now(long usrp, long board, long[] seconds, double[] fraction);

    static native int uhd_usrp_get_time_last_pps(long usrp, long board, long[] seconds, double[] fraction);

    static native int uhd_usrp_set_time_now(long usrp, long seconds, double fraction, long board);

    static native int uhd_usrp_set_time_next_pps(long usrp, long seconds, double fraction, long board);

    static native int uhd_usrp_set_command_time(long usrp, long seconds, double fraction, long board);

    static native int uhd_usrp_clear_command_time(long usrp, long board);

    static native int uhd_usrp_get_mboard_sensor_names(long usrp, long board, long namesAddress);

    static native int uhd_usrp_get_mboard_sensor(long usrp, String name, long board, long valueAddress);

    static native int uhd_usrp_set_rx_subdev_spec(long usrp, long spec, long board);

    static native int uhd_usrp_set_tx_subdev_spec(long usrp, long spec, long board);

    static native int uhd_usrp_get_rx_num_channels(long usrp, long[] count);

    static native int uhd_usrp_get_tx_num_channels(long usrp, long[] count);

    static native int uhd_usrp_set_rx_rate(long usrp, double rate, long channel);

    static native int uhd_usrp_set_tx_rate(long usrp, double rate, long channel);

    static native int uhd_usrp_get_rx_rate(long usrp, long channel, double[] rate);

    static native int uhd_usrp_get_tx_rate(long usrp, long channel, double[] rate);

    static native int uhd_usrp_set_rx_freq(long usrp, long request, long channel, long result);

    static native int uhd_usrp_set_tx_freq(long usrp, long request, long channel, long result);

    static native int uhd_usrp_set_rx_gain(long usrp, double gain, long channel, String stage);

    static native int uhd_usrp_set_tx_gain(long usrp, double gain, long channel, String stage);

    static native int uhd_usrp_get_rx_gain(long usrp, long channel, String stage, double[] gain);

    static native int uhd_usrp_get_tx_gain(long usrp, long channel, String stage, double[] gain);

    static native int uhd_usrp_set_rx_bandwidth(long usrp, double bandwidth, long channel);

    static native int uhd_usrp_set_tx_bandwidth(long usrp, double bandwidth, long channel);

    static native int uhd_usrp_get_rx_bandwidth(long usrp, long channel, double[] bandwidth);

    static native int uhd_usrp_get_tx_bandwidth(long usrp, long channel, double[] bandwidth);

    static native int uhd_usrp_set_rx_dc_offset_enabled(long usrp, byte enabled, long channel);

    static native int uhd_usrp_set_rx_iq_balance_enabled(long usrp, byte enabled, long channel);

    static native int uhd_usrp_set_rx_antenna(long usrp, String port, long channel);

    static native int uhd_usrp_set_tx_antenna(long usrp, String port, long channel);

    static native int uhd_usrp_get_rx_antennas(long usrp, long channel, long namesAddress);

    static native int uhd_usrp_get_tx_antennas(long usrp, long channel, long namesAddress);

    static native int uhd_usrp_get_rx_sensor_names(long usrp, long channel, long namesAddress);

    static native int uhd_usrp_get_tx_sensor_names(long usrp, long channel, long namesAddress);

    static native int uhd_usrp_get_rx_sensor(long usrp, String name, long channel, long valueAddress);

    static native int uhd_usrp_get_tx_sensor(long usrp, String name, long channel, long valueAddress);

    static native int uhd_usrp_get_rx_stream(long usrp, long streamArgs, long streamer);

    static native int uhd_usrp_get_tx_stream(long usrp, long streamArgs, long streamer);

    static native int uhd_rx_streamer_make(long handleAddress);

    static native int uhd_rx_streamer_free(long handleAddress);

    static native int uhd_rx_streamer_last_error(long streamer, byte[] out, long size);

    static native int uhd_rx_streamer_issue_stream_cmd(long streamer, long command);

    static native int uhd_rx_streamer_recv(
            long streamer,
            long buffers,
            long samples,
            long metadataAddress,
            double timeout,
            byte onePacket,
            long count);

    static native int uhd_tx_streamer_make(long handleAddress);

    static native int uhd_tx_streamer_free(long handleAddress);

    static native int uhd_tx_streamer_last_error(long streamer, byte[] out, long size);

    static native int uhd_tx_streamer_send(
            long streamer, long buffers, long samples, long metadataAddress, double timeout, long count);

    static native int uhd_tx_streamer_recv_async_msg(long streamer, long metadataAddress, double timeout, long valid);

    static native int uhd_rx_metadata_make(long handleAddress);

    static native int uhd_rx_metadata_free(long handleAddress);

    static native int uhd_rx_metadata_error_code(long metadata, long code);

    static native int uhd_rx_metadata_out_of_sequence(long metadata, long result);

    static native int uhd_rx_metadata_has_time_spec(long metadata, long result);

    static native int uhd_rx_metadata_time_spec(long metadata, long seconds, long fraction);

    static native int uhd_tx_metadata_make(
            long handleAddress, byte timed, long seconds, double fraction, byte startOfBurst, byte endOfBurst);

    static native int uhd_tx_metadata_free(long handleAddress);

    static native int uhd_async_metadata_make(long handleAddress);

    static native int uhd_async_metadata_free(long handleAddress);

    static native int uhd_async_metadata_event_code(long metadata, long code);

    static native int uhd_async_metadata_channel(long metadata, long channel);

    static native int uhd_async_metadata_has_time_spec(long metadata, long result);

    static native int uhd_async_metadata_time_spec(long metadata, long seconds, long fraction);

    static native int uhd_sensor_value_make(long handleAddress);

    static native int uhd_sensor_value_free(long handleAddress);

    static native int uhd_sensor_value_to_bool(long value, byte[] result);

    static native int uhd_string_vector_make(long handleAddress);

    static native int uhd_string_vector_free(long handleAddress);

    static native int uhd_string_vector_size(long vector, long[] size);

    static native int uhd_string_vector_at(long vector, long index, byte[] out, long size);

    static native int uhd_subdev_spec_make(long handleAddress, String markup);

    static native int uhd_subdev_spec_free(long handleAddress);
}
