package org.twrelay.bridge;

import java.util.Locale;

/**
 * How twrelay's own terminals protect their payload. All but the first two fix a modulation and the rate of an LDPC
 * code. A coded frame says which it has, so two terminals need agree only on whether they code at all.
 */
public enum Coding {
    /** No error correction, with the terminal's {@link Modulation}. */
    NONE,
    /** Whichever of the fixed ones the partner asks for, frame by frame. */
    AUTO,
    QPSK_1_2,
    QPSK_2_3,
    QPSK_3_4,
    QPSK_5_6,
    QAM16_1_2,
    QAM16_2_3,
    QAM16_3_4,
    QAM16_5_6,
    QAM64_1_2,
    QAM64_2_3,
    QAM64_3_4,
    QAM64_5_6;

    /** As settings and summaries spell it, such as {@code qpsk-1/2}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replaceFirst("_", "-").replace('_', '/');
    }
}
