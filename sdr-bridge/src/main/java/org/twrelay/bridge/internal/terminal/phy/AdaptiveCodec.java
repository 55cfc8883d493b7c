package org.twrelay.bridge.internal.terminal.phy;

import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.bridge.Coding;
import org.twrelay.internal.dsp.Decibels;

/**
 * Adaptive modulation and coding. It reads whatever rate a frame's header names, and always asks for the one that suits
 * it. It sends at a fixed rate, or at the one that the partner asked for last.
 */
final class AdaptiveCodec implements Codec {
    /** A choice: a request outlasts a few lost frames, and one this old may be from before a fade. */
    private static final int STALE_FRAMES = 16;

    private static final byte[] NOTHING = {};

    private final CodedFormat own;
    private final CodedFormat partner;
    private final @Nullable Rate fixed;
    private final RateAdapter adapter = new RateAdapter();
    private final BurstDetector bursts;
    private final float[] reference;
    private Rate requested = Rate.LOWEST;
    private long requestAgeFrames;
    private boolean hasHeader;

    AdaptiveCodec(Frame frame, int terminal, Coding coding) {
        own = new CodedFormat(frame, terminal);
        partner = new CodedFormat(frame, 1 - terminal);
        fixed = coding == Coding.AUTO ? null : Rate.valueOf(coding.name());
        bursts = new BurstDetector(partner);
        reference = new float[2 * partner.symbolCount];
    }

    @Override
    public PayloadFormat partnerFormat() {
        return partner;
    }

    @Override
    public void send(@Nullable Payload payload, float[] symbols) {
        Rate rate = fixed != null ? fixed : requestAgeFrames++ < STALE_FRAMES ? requested : Rate.LOWEST;
        if (payload != null) {
            payload.fill(own.data(rate));
        }
        own.encode(rate, adapter.request(), symbols);
    }

    /** Dense constellations leave only the pilots to measure on. A frame that decodes makes every symbol known. */
    @Override
    public double receive(Demodulator demodulator, double sinr) {
        CodedHeader header = partner.header;
        hasHeader = header.read(demodulator.symbols);
        double known = sinr;
        if (hasHeader) {
            requested = header.request;
            requestAgeFrames = 0;
            bursts.find(demodulator.symbols, demodulator.decided);
            boolean whole = partner.decode(header.rate, demodulator.symbols, bursts);
            adapter.decoded(header.rate, whole);
            if (whole) {
                partner.encode(header.rate, header.request, reference);
                known = demodulator.sinrAgainst(reference);
            }
        }
        adapter.measured(Decibels.of(known));
        return known;
    }

    @Override
    public void missed() {
        adapter.measured(Double.NEGATIVE_INFINITY);
    }

    @Override
    public byte[] data() {
        return hasHeader ? partner.data(partner.header.rate) : NOTHING;
    }

    @Override
    public @Nullable Coding coding() {
        return hasHeader ? partner.header.rate.coding : null;
    }

    @Override
    public double bitsPerSymbol() {
        return partner.header.rate.bitsPerSymbol();
    }

    @Override
    public float[] testSymbols() {
        partner.encodeTestPattern(partner.header.rate, partner.header.request, reference);
        return reference;
    }
}
