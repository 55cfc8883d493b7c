package org.twrelay.bridge.internal.terminal.link;

import org.twrelay.bridge.Traffic;
import org.twrelay.bridge.internal.terminal.phy.LinkMeter;

/** Counts a link's packets. The terminal's thread writes it; another may read it, and may see parts of two frames. */
public final class TrafficMeter {
    private final int packetsPerFrame;
    private long packets;
    private long corrupt;
    private long repeated;
    private long deliveredBytes;

    TrafficMeter(int packetsPerFrame) {
        this.packetsPerFrame = packetsPerFrame;
    }

    void received(boolean whole) {
        packets++;
        corrupt += whole ? 0 : 1;
    }

    void sentAgain() {
        repeated++;
    }

    /** The user's bytes, the first time that they arrive. */
    void delivered(int bytes) {
        deliveredBytes += bytes;
    }

    long corrupt() {
        return corrupt;
    }

    long repeated() {
        return repeated;
    }

    public long deliveredBits() {
        return Byte.SIZE * deliveredBytes;
    }

    public long packets(LinkMeter modem) {
        return packets + packetsPerFrame * modem.framesMissed();
    }

    public long packetErrors(LinkMeter modem) {
        return corrupt + packetsPerFrame * modem.framesMissed();
    }

    public Traffic over(double seconds, LinkMeter modem) {
        double goodputBps = seconds > 0 ? deliveredBits() / seconds : 0;
        return new Traffic(
                goodputBps,
                packets(modem),
                packetErrors(modem),
                modem.rate(),
                modem.latestBitsPerSymbol(),
                modem.bitsPerSymbol());
    }
}
