package org.twrelay.bridge.internal.uhd;

import java.util.regex.Pattern;

/** What UHD does not tell of a radio, and its model has to. */
final class Family {
    /** From the sizes of the FPGAs' memories. An RFNoC radio may have more. */
    private static final int B2XX_BUFFER_SAMPLES = 24_000;

    private static final int RFNOC_BUFFER_SAMPLES = 65_536;
    private static final Pattern RFNOC_ARGS = Pattern.compile("type\\s*=\\s*(x300|n3xx|x4xx|e3xx)|model=[xn]\\d");

    private Family() {}

    static int bufferSamples(String model) {
        if (model.startsWith("B2")) {
            return B2XX_BUFFER_SAMPLES;
        }
        return model.matches("(?i)(ni-)?[xne][34]\\d\\d.*") ? RFNOC_BUFFER_SAMPLES : Integer.MAX_VALUE;
    }

    /**
     * RFNoC passes over a stream's {@code spp}, and takes a packet's size from its transport: 16 bytes and the samples.
     */
    static String withPacketSize(String args, int packetSamples) {
        boolean needed = packetSamples > 0 && RFNOC_ARGS.matcher(args).find() && !args.contains("recv_frame_size");
        return needed ? args + ",recv_frame_size=" + (16 + 4 * packetSamples) : args;
    }
}
