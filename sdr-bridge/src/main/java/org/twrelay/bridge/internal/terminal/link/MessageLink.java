package org.twrelay.bridge.internal.terminal.link;

import java.util.List;
import org.twrelay.bridge.internal.terminal.phy.Payload;

/**
 * Carries messages whole, once and in order over coded frames, by selective repeat. They form a stream of bytes,
 * so what was lost at one rate can be sent again at another. Each run of a terminal draws a session number, and both
 * streams start afresh whenever the partner's changes. The terminal's thread owns it.
 */
final class MessageLink implements Payload {
    /** Before each message: two bytes of length and one of kind. */
    static final int FRAMING_BYTES = 3;
    /** How far a sender may run ahead of its first byte that is not acknowledged. Fixed by the format. */
    static final int WINDOW_BYTES = 1 << 18;

    private static final int NO_SESSION = 0;

    private final int session;
    private final Cargo cargo;
    private final TrafficMeter meter;
    private OutgoingStream outgoing;
    private IncomingStream incoming;
    private int partnerSession = NO_SESSION;
    private int number;
    private int latest;
    private int heard;

    /** The session is not 0, and differs from that of the terminal's last run. */
    MessageLink(int session, Cargo cargo, TrafficMeter meter) {
        this.session = session;
        this.cargo = cargo;
        this.meter = meter;
        outgoing = new OutgoingStream(cargo, meter);
        incoming = new IncomingStream(cargo);
    }

    @Override
    public void fill(byte[] bits) {
        number++;
        int room = bits.length / Byte.SIZE - StreamPacket.OVERHEAD_BYTES;
        List<StreamPacket.Piece> pieces = partnerSession == NO_SESSION ? List.of() : outgoing.piecesFor(number, room);
        new StreamPacket(session, partnerSession, number, latest, heard, pieces).write(bits);
        cargo.frameFilled();
    }

    @Override
    public void accept(byte[] bits) {
        StreamPacket.read(bits).ifPresentOrElse(this::take, () -> meter.received(false));
    }

    private void take(StreamPacket packet) {
        meter.received(true);
        if (packet.session() != partnerSession) {
            partnerSession = packet.session();
            cargo.partnerStarted(outgoing.messagesOnTheirWay());
            outgoing = new OutgoingStream(cargo, meter);
            incoming = new IncomingStream(cargo);
            heard = 0;
        }
        if (packet.partnerSession() != session) {
            // The partner does not know of this run yet, and speaks to an earlier one.
            return;
        }
        int ahead = packet.number() - latest;
        heard = (ahead >= 0 && ahead < Integer.SIZE ? heard << ahead : 0) | 1;
        latest = packet.number();
        outgoing.acknowledge(packet.latest(), packet.heard());
        packet.pieces().forEach(incoming::take);
    }
}
