package org.twrelay.bridge.internal.zmq;

import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZEvent;
import org.zeromq.ZMQ;
import org.zeromq.ZMonitor;

/** One socket with its ring, which knows whether it has a peer. The sockets' thread owns the socket. */
abstract class Port {
    /** A few of JeroMQ's connections in a hundred stall in their handshake, and are tried again only after this. */
    private static final int HANDSHAKE_PATIENCE_MS = 1000;

    /** How a user finds it: the endpoint, and the setting that it is from. */
    final String name;

    final SampleRing ring;

    /** Any thread may read these. */
    volatile boolean connected;

    volatile boolean gone;

    private final ZContext context;
    private ZMQ.@Nullable Socket monitor;

    Port(ZContext context, String endpoint, String setting, int capacity) {
        this.context = context;
        name = endpoint + " (" + setting + ")";
        ring = new SampleRing(capacity);
    }

    /** Moves what can be moved without waiting, and returns how many steps that took. */
    abstract int exchange();

    /** The peer has hung up. */
    abstract void onLoss();

    final int work() {
        ZEvent event = monitor == null ? null : ZEvent.recv(monitor, ZMQ.DONTWAIT);
        // The exchange comes between, so that a peer's last message is taken before its loss is.
        int steps = exchange();
        if (event != null) {
            connected = event.getEvent() != ZMonitor.Event.DISCONNECTED;
            if (!connected) {
                onLoss();
            }
        }
        return steps + (event == null ? 0 : 1);
    }

    /** A new socket, which is watched from now on in place of any earlier one. */
    final ZMQ.Socket open(SocketType type, long mostMessageBytes) {
        if (monitor != null) {
            monitor.close();
        }
        ZMQ.Socket socket = context.createSocket(type);
        socket.setMaxMsgSize(mostMessageBytes);
        socket.setHandshakeIvl(HANDSHAKE_PATIENCE_MS);
        String address = "inproc://monitor-" + UUID.randomUUID();
        socket.monitor(address, ZMQ.EVENT_CONNECTED | ZMQ.EVENT_ACCEPTED | ZMQ.EVENT_DISCONNECTED);
        monitor = context.createSocket(SocketType.PAIR);
        monitor.connect(address);
        return socket;
    }
}
