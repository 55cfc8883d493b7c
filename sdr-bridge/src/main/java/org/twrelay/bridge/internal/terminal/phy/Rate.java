package org.twrelay.bridge.internal.terminal.phy;

import java.util.List;
import org.twrelay.bridge.Coding;

/** The modulation and coding schemes, in the order of their numbers in a frame's header. */
enum Rate {
    QPSK_1_2(Constellation.QPSK, 12, 1.7),
    QPSK_2_3(Constellation.QPSK, 16, 3.6),
    QPSK_3_4(Constellation.QPSK, 18, 4.6),
    QPSK_5_6(Constellation.QPSK, 20, 5.9),
    QAM16_1_2(Constellation.QAM16, 12, 7.2),
    QAM16_2_3(Constellation.QAM16, 16, 9.7),
    QAM16_3_4(Constellation.QAM16, 18, 10.9),
    QAM16_5_6(Constellation.QAM16, 20, 12.3),
    QAM64_1_2(Constellation.QAM64, 12, 11.6),
    QAM64_2_3(Constellation.QAM64, 16, 14.7),
    QAM64_3_4(Constellation.QAM64, 18, 16.1),
    QAM64_5_6(Constellation.QAM64, 20, 17.8);

    static final List<Rate> ALL = List.of(values());
    static final Rate LOWEST = QPSK_1_2;

    final Constellation constellation;
    /** Of a codeword's 24. */
    final int dataBlocks;
    /** Where a twentieth of the frames with a slot of 8192 fail in white noise, as measured with our decoder. */
    final double neededSinrDb;

    final Coding coding = Coding.valueOf(name());

    Rate(Constellation constellation, int dataBlocks, double neededSinrDb) {
        this.constellation = constellation;
        this.dataBlocks = dataBlocks;
        this.neededSinrDb = neededSinrDb;
    }

    /** The fastest that this SINR bears, or the lowest. */
    static Rate fastestAt(double sinrDb) {
        Rate best = LOWEST;
        for (int j = 0; j < ALL.size(); j++) {
            Rate rate = ALL.get(j);
            if (rate.neededSinrDb <= sinrDb && rate.bitsPerSymbol() > best.bitsPerSymbol()) {
                best = rate;
            }
        }
        return best;
    }

    /** From 1, as the header has it. */
    int number() {
        return ordinal() + 1;
    }

    double bitsPerSymbol() {
        return (double) constellation.bitsPerSymbol * dataBlocks / LdpcCode.COLUMNS;
    }
}
