package org.twrelay.bridge;

import org.twrelay.Radio;
import org.twrelay.bridge.internal.uhd.StreamingUsrp;

/** A USRP, through libuhd. It has been tested against the real library with a virtual device, not yet with a radio. */
public interface UsrpRadio extends Radio {
    /**
     * Opens and sets up the device. It neither receives nor transmits until a relay runs on it.
     *
     * @throws org.twrelay.InputException if libuhd is missing, or the device cannot do what the options ask
     * @throws org.twrelay.RelayException if the device is not found, or does not lock
     */
    static UsrpRadio open(UsrpOptions options) {
        return new StreamingUsrp(new UsrpOptions(options));
    }

    /** The model and serial number of each board in use. */
    String identity();

    /** The frequency that the radio is really on. */
    double frequencyHz();
}
