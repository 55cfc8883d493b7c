package org.twrelay.bridge;

import java.util.Map;
import org.twrelay.Radio;
import org.twrelay.bridge.internal.radio.ForwardingRadio;
import org.twrelay.bridge.internal.uhd.Usrp;

/**
 * A USRP, through libuhd. It has been tested against the real library with a virtual device, not yet with a radio.
 *
 * <p>A block must have the format and the antennas of {@link #info}, or the call throws
 * {@link IllegalArgumentException}. After {@link #close}, or from a second thread on the same stream, it throws
 * {@link IllegalStateException}.
 */
public interface UsrpRadio extends Radio {
    /**
     * Opens and sets up the device. It does not transmit until a relay runs on it.
     *
     * @throws org.twrelay.InputException if libuhd is missing, or the device cannot do what the options ask
     * @throws org.twrelay.RelayException if the device is not found, or does not lock
     */
    @SuppressWarnings("NotJavadoc") // Checkstyle asks for it on a local class too.
    static UsrpRadio open(UsrpOptions options) {
        Usrp usrp = new Usrp(options);
        /** The device under its public type. */
        final class Opened extends ForwardingRadio implements UsrpRadio {
            Opened() {
                super(usrp);
            }

            @Override
            public String identity() {
                return usrp.identity();
            }

            @Override
            public Map<String, String> facts() {
                return usrp.facts();
            }

            @Override
            public double frequencyHz() {
                return usrp.frequencyHz();
            }
        }
        return new Opened();
    }

    /** The model and serial number of each board in use. */
    String identity();

    /** What a stranger would need to know about the radio as it is set up, by name. */
    default Map<String, String> facts() {
        return Map.of("identity", identity());
    }

    /** The frequency that the radio is really on. */
    double frequencyHz();
}
