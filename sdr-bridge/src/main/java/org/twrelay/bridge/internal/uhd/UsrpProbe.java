package org.twrelay.bridge.internal.uhd;

import java.util.Optional;

/**
 * What can be learned of a USRP without setting it up or streaming, as Ettus's {@code uhd_usrp_probe} does.
 *
 * @param identity the model and serial number of its first board
 * @param channels those that can both receive and transmit
 * @param masterClockHz NaN where the device does not say
 */
public record UsrpProbe(String identity, int channels, double masterClockHz) {
    /** Opens the device for a moment. An empty path stands for the system's libuhd. */
    public static UsrpProbe of(String args, String library) {
        try (Device device = new Device(args, library)) {
            return new UsrpProbe(device.identity(0), device.channels(), device.masterClockHz());
        }
    }

    /** Loads libuhd as a device with these arguments needs it, and opens nothing. */
    public static String uhdVersion(String args, String library) {
        UhdLibrary.load(args, library);
        return UhdLibrary.text(Uhd::uhd_get_version_string);
    }

    /** What the device arguments give for a key, on the first board that they give it for. */
    public static Optional<String> argument(String args, String key) {
        return DeviceArgs.values(args, key).stream().findFirst();
    }
}
