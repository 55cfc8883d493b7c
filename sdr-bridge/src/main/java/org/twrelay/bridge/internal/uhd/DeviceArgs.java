package org.twrelay.bridge.internal.uhd;

import java.util.List;
import java.util.regex.Pattern;
import org.twrelay.InputException;
import org.twrelay.Option;
import org.twrelay.bridge.UsrpOptions;

/** Reconciles UHD's device arguments with the options that say the same things. */
final class DeviceArgs {
    /** The virtual USRP names its family as a model. */
    private static final Pattern RFNOC = Pattern.compile("type\\s*=\\s*(x300|n3xx|x4xx|e3xx)|model=[xn]\\d");

    private static final Pattern N3XX = Pattern.compile("type\\s*=\\s*n3xx|model=n3");
    /** A CHDR header with its timestamp, on a link 64 bits wide. */
    private static final int HEADER_BYTES = 16;

    private DeviceArgs() {}

    /** Each value that a key has, for all boards or, with a number after the key, for one. */
    static List<String> values(String args, String key) {
        return Pattern.compile("(?:^|,)\\s*" + key + "\\d*\\s*=\\s*([^,\\s]+)")
                .matcher(args)
                .results()
                .map(match -> match.group(1))
                .distinct()
                .toList();
    }

    /** Returns a copy with the arguments' sources as options, and with arguments for what only they can ask. */
    static UsrpOptions reconcile(UsrpOptions given) {
        UsrpOptions options = new UsrpOptions(given);
        adoptSource(options, UsrpOptions.CLOCK_SOURCE, "clock_source");
        adoptSource(options, UsrpOptions.TIME_SOURCE, "time_source");
        String args = options.get(UsrpOptions.ARGS);
        int packetSamples = options.get(UsrpOptions.PACKET_SAMPLES);
        // RFNoC passes over a receive stream's spp, and takes a packet's size from its transport.
        if (packetSamples > 0 && RFNOC.matcher(args).find()) {
            args = withDefault(args, "recv_frame_size", HEADER_BYTES + Integer.BYTES * packetSamples);
        }
        // An N310's transceivers are given their tracking loops as they start (mg_init.py), and no later call has a
        // say.
        if (options.get(UsrpOptions.HOLD_CORRECTIONS) && N3XX.matcher(args).find()) {
            args = withDefault(args, "tracking_cals", "OFF");
        }
        return options.set(UsrpOptions.ARGS, args);
    }

    private static void adoptSource(UsrpOptions options, Option<UsrpOptions, String> source, String key) {
        for (String value : values(options.get(UsrpOptions.ARGS), key)) {
            if (options.isSet(source) && !options.get(source).equals(value)) {
                throw new InputException("usrp.args has " + key + "=" + value + ", but usrp." + key + " is "
                        + options.get(source) + "; give one source, for all boards, in one place");
            }
            options.set(source, value);
        }
    }

    private static String withDefault(String args, String key, Object value) {
        return values(args, key).isEmpty() ? args + "," + key + "=" + value : args;
    }
}
