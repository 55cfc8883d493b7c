package org.twrelay.bridge;

/** The payload modulations of twrelay's own terminals, Gray-coded and of unit power. */
public enum Modulation {
    QPSK(2),
    QAM16(4);

    private final int bitsPerSymbol;

    Modulation(int bitsPerSymbol) {
        this.bitsPerSymbol = bitsPerSymbol;
    }

    public int bitsPerSymbol() {
        return bitsPerSymbol;
    }
}
