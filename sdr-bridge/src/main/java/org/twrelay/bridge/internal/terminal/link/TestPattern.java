package org.twrelay.bridge.internal.terminal.link;

import org.twrelay.bridge.internal.terminal.phy.Payload;

/**
 * Data that is all zero. Where a packet's place in a frame has no error, it counts the user's bytes that a full packet
 * would have carried there. It allocates nothing.
 */
final class TestPattern implements Payload {
    private final boolean coded;
    private final TrafficMeter meter;

    TestPattern(boolean coded, TrafficMeter meter) {
        this.coded = coded;
        this.meter = meter;
    }

    @Override
    public boolean isTestPattern() {
        return true;
    }

    @Override
    public void fill(byte[] bits) {
        // They are zero from the start.
    }

    @Override
    public void accept(byte[] bits) {
        if (coded) {
            int stream = bits.length / Byte.SIZE - StreamPacket.OVERHEAD_BYTES;
            long user = (long) stream * UdpBridge.MOST_BYTES / (UdpBridge.MOST_BYTES + MessageLink.FRAMING_BYTES);
            count(bits.length > 0 && isZero(bits, 0, bits.length), (int) user);
            return;
        }
        int size = Byte.SIZE * Packet.BYTES;
        for (int place = 0; place < bits.length / size; place++) {
            count(isZero(bits, place * size, (place + 1) * size), place == 0 ? 0 : Packet.DATA_BYTES);
        }
    }

    private void count(boolean whole, int userBytes) {
        meter.received(whole);
        meter.delivered(whole ? userBytes : 0);
    }

    private static boolean isZero(byte[] bits, int from, int to) {
        int any = 0;
        for (int j = from; j < to; j++) {
            any |= bits[j];
        }
        return any == 0;
    }
}
