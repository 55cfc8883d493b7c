package org.twrelay.bridge.internal.uhd;

/** The sizes, offsets and constants of UHD's C headers on a 64-bit machine. A test compiles each against them. */
final class Abi {
    static final int STREAM_ARGS_BYTES = 40;
    static final int STREAM_ARGS_CPU_FORMAT = 0;
    static final int STREAM_ARGS_OTW_FORMAT = 8;
    static final int STREAM_ARGS_ARGS = 16;
    static final int STREAM_ARGS_CHANNEL_LIST = 24;
    static final int STREAM_ARGS_N_CHANNELS = 32;

    static final int STREAM_CMD_BYTES = 40;
    static final int STREAM_CMD_STREAM_MODE = 0;
    static final int STREAM_CMD_NUM_SAMPS = 8;
    static final int STREAM_CMD_STREAM_NOW = 16;
    static final int STREAM_CMD_TIME_SPEC_FULL_SECS = 24;
    static final int STREAM_CMD_TIME_SPEC_FRAC_SECS = 32;

    static final int TUNE_REQUEST_BYTES = 48;
    static final int TUNE_REQUEST_TARGET_FREQ = 0;
    static final int TUNE_REQUEST_RF_FREQ_POLICY = 8;
    static final int TUNE_REQUEST_RF_FREQ = 16;
    static final int TUNE_REQUEST_DSP_FREQ_POLICY = 24;
    static final int TUNE_REQUEST_ARGS = 40;

    static final int TUNE_RESULT_BYTES = 40;
    static final int TUNE_RESULT_ACTUAL_RF_FREQ = 16;
    static final int TUNE_RESULT_ACTUAL_DSP_FREQ = 32;

    static final int USRP_RX_INFO_BYTES = 64;
    static final int USRP_RX_INFO_MBOARD_ID = 0;
    static final int USRP_RX_INFO_MBOARD_SERIAL = 16;

    static final int UHD_ERROR_KEY = 11;
    static final int UHD_STREAM_MODE_START_CONTINUOUS = 97;
    static final int UHD_STREAM_MODE_NUM_SAMPS_AND_DONE = 100;
    static final int UHD_STREAM_MODE_STOP_CONTINUOUS = 111;
    static final int UHD_TUNE_REQUEST_POLICY_MANUAL = 77;
    static final int UHD_RX_METADATA_ERROR_CODE_NONE = 0;
    static final int UHD_RX_METADATA_ERROR_CODE_TIMEOUT = 1;
    static final int UHD_RX_METADATA_ERROR_CODE_OVERFLOW = 8;
    static final int UHD_RX_METADATA_ERROR_CODE_BAD_PACKET = 15;
    static final int UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK = 1;
    static final int UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW = 2;
    static final int UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR = 4;
    static final int UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR = 8;
    static final int UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW_IN_PACKET = 16;
    static final int UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR_IN_BURST = 32;

    private Abi() {}
}
