package org.twrelay.bridge.internal.terminal.phy;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.twrelay.Frame;
import org.twrelay.bridge.Modulation;

/**
 * One terminal's coded payload: the pilots of the plain QPSK payload, a header, and a body of LDPC codewords, which are
 * interleaved, scrambled and mapped. This is bit-interleaved coded modulation. It allocates nothing after construction.
 */
final class CodedFormat extends PayloadFormat {
    /** What a distance of one level becomes for the decoder, whose scale is free: fine enough for a small weight. */
    private static final float SOFT_SCALE = 1024;
    /** A clean stretch's error is under this many times the mean in all but one of 200. */
    private static final double CLEAN_SCATTER = 1.5;

    private final int[] body;
    private final Map<Constellation, Interleaver> interleavers = new EnumMap<>(Constellation.class);
    private final Map<Rate, LdpcCode> codes = new EnumMap<>(Rate.class);
    private final Map<Rate, byte[]> data = new EnumMap<>(Rate.class);
    private final byte[] codewords;
    private final int[] soft;
    private final byte[] symbolBits = new byte[Constellation.QAM64.bitsPerSymbol];
    private final int[] symbolSoft = new int[symbolBits.length];
    private final LdpcDecoder decoder;
    private Constellation sliced = Constellation.QPSK;

    CodedFormat(Frame frame, int terminal) {
        super(frame, terminal, Modulation.QPSK);
        body = IntStream.range(0, symbolCount)
                .filter(k -> k % PILOT_SPACING != 0 && Arrays.binarySearch(header.places, k) < 0)
                .toArray();
        for (Rate rate : Rate.ALL) {
            Interleaver interleaver = interleavers.computeIfAbsent(
                    rate.constellation, points -> new Interleaver(body.length * points.bitsPerSymbol));
            LdpcCode code = LdpcCode.of(interleaver.wordLength, rate.dataBlocks);
            codes.put(rate, code);
            data.put(rate, new byte[interleaver.words * code.dataBits]);
        }
        codewords = new byte[body.length * symbolBits.length];
        soft = new int[codewords.length];
        decoder = new LdpcDecoder(codewords.length);
    }

    /** The fewest payload symbols that hold a header and a codeword at every rate. */
    static int leastSymbols() {
        int between = CodedHeader.SYMBOLS + Interleaver.SHORTEST_WORD / Constellation.QPSK.bitsPerSymbol;
        return between + (between - 1) / (PILOT_SPACING - 1) + 1;
    }

    /** A frame's data at this rate, one bit a byte: what {@link #encode} reads, and {@link #decode} writes. */
    byte[] data(Rate rate) {
        return Objects.requireNonNull(data.get(rate));
    }

    void encode(Rate rate, Rate request, float[] symbols) {
        LdpcCode code = code(rate);
        for (int word = 0; word < interleaver(rate).words; word++) {
            System.arraycopy(data(rate), word * code.dataBits, codewords, word * code.length, code.dataBits);
            code.encode(codewords, word * code.length);
        }
        mapCodewords(rate, request, symbols);
    }

    /** The symbols of data that is all zero, whose codewords are too. */
    void encodeTestPattern(Rate rate, Rate request, float[] symbols) {
        Arrays.fill(codewords, (byte) 0);
        mapCodewords(rate, request, symbols);
    }

    /** Without a header it decides on QPSK, which at least has the signs right. */
    @Override
    void slice(float[] symbols, float[] decided) {
        boolean found = header.read(symbols);
        sliced = found ? header.rate.constellation : Constellation.QPSK;
        System.arraycopy(testSymbols, 0, decided, 0, testSymbols.length);
        header.write(header.rate, header.request, decided);
        for (int k : body) {
            decided[2 * k] = sliced.nearestLevel(symbols[2 * k]);
            decided[2 * k + 1] = sliced.nearestLevel(symbols[2 * k + 1]);
        }
    }

    @Override
    double sinrForSureDecisions() {
        return sliced.sinrForSureDecisions;
    }

    /**
     * Returns whether every codeword meets its checks. A stretch that is further from its decisions than noise would
     * put it counts for less: by the square of that ratio, since wrong decisions hide much of a burst.
     */
    boolean decode(Rate rate, float[] symbols, BurstDetector bursts) {
        Constellation points = rate.constellation;
        int[] sources = interleaver(rate).sources;
        Arrays.fill(soft, 0);
        int bit = 0;
        for (int k : body) {
            double error = bursts.error(k / BurstDetector.STRETCH_SYMBOLS);
            double usual = CLEAN_SCATTER * bursts.cleanError();
            float weight = error > usual ? (float) (SOFT_SCALE * usual * usual / (error * error)) : SOFT_SCALE;
            points.soften(symbols[2 * k], weight, symbolSoft, 0);
            points.soften(symbols[2 * k + 1], weight, symbolSoft, 1);
            for (int j = 0; j < points.bitsPerSymbol; j++) {
                soft[sources[bit++]] += (1 - 2 * scrambler[k * points.bitsPerSymbol + j]) * symbolSoft[j];
            }
        }
        return decoder.decode(code(rate), interleaver(rate).words, soft, data(rate));
    }

    private void mapCodewords(Rate rate, Rate request, float[] symbols) {
        Constellation points = rate.constellation;
        int[] sources = interleaver(rate).sources;
        System.arraycopy(testSymbols, 0, symbols, 0, testSymbols.length);
        header.write(rate, request, symbols);
        int bit = 0;
        for (int k : body) {
            for (int j = 0; j < points.bitsPerSymbol; j++) {
                symbolBits[j] = (byte) (codewords[sources[bit++]] ^ scrambler[k * points.bitsPerSymbol + j]);
            }
            symbols[2 * k] = points.level(symbolBits, 0);
            symbols[2 * k + 1] = points.level(symbolBits, 1);
        }
    }

    private LdpcCode code(Rate rate) {
        return Objects.requireNonNull(codes.get(rate));
    }

    private Interleaver interleaver(Rate rate) {
        return Objects.requireNonNull(interleavers.get(rate.constellation));
    }
}
