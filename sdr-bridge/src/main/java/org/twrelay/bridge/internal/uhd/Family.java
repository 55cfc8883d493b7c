package org.twrelay.bridge.internal.uhd;

import java.util.Locale;

/** What UHD does not tell of a radio, and its model has to. */
enum Family {
    /** Its two channels share one FIFO for what they send, and one queue for their messages. */
    B2XX,
    X3XX,
    OTHER_RFNOC,
    UNKNOWN;

    /** Takes the name of a motherboard. */
    static Family of(String model) {
        String name = model.toLowerCase(Locale.ROOT).replaceFirst("^ni-", "");
        if (name.startsWith("b2")) {
            return B2XX;
        } else if (name.startsWith("x3")) {
            return X3XX;
        }
        return name.matches("[xne][34]\\d\\d.*") ? OTHER_RFNOC : UNKNOWN;
    }

    boolean isRfnoc() {
        return this == X3XX || this == OTHER_RFNOC;
    }

    /** Estimated from the sizes of the FPGAs' memories. An RFNoC radio may have more. */
    int bufferSamples() {
        return switch (this) {
            case B2XX -> 24_000;
            case X3XX, OTHER_RFNOC -> 65_536;
            case UNKNOWN -> Integer.MAX_VALUE;
        };
    }
}
