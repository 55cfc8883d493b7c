package org.twrelay.bridge.internal.zmq;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZEvent;
import org.zeromq.ZMQ;

/** One socket with its ring, which knows whether it has a peer. The sockets' thread owns the socket. */
abstract class MonitoredSocket {
    /** A few of JeroMQ's connections in a hundred stall in their handshake, and are tried again only after this. */
    private static final int HANDSHAKE_PATIENCE_MS = 1000;

    /**
     * JeroMQ has no event for a handshake that fails on the sockets' types, but it is the next exchange after the
     * greeting. A peer that is gone this soon after that was refused; one that stalled lasts twice as long.
     */
    private static final long REFUSAL_NS = TimeUnit.MILLISECONDS.toNanos(HANDSHAKE_PATIENCE_MS / 2);

    /** JeroMQ's number for ZMTP 2.0. It takes any stranger that sends no greeting for a peer of an earlier version. */
    private static final int FIRST_VERSION_WITH_GREETING = 2;

    /** How a user finds it: the endpoint, and the setting that it is from. */
    final String name;

    final SampleRing ring;

    /** Any thread may read this. */
    volatile boolean gone;

    private final ZContext context;
    private final Deque<Object> connections = new ArrayDeque<>();
    private ZMQ.@Nullable Socket monitor;
    private long greetedNs = Radio.NEVER;
    private int refusals;

    MonitoredSocket(ZContext context, String endpoint, String setting, int capacity) {
        this.context = context;
        name = endpoint + " (" + setting + ")";
        ring = new SampleRing(capacity);
    }

    /** Moves what can be moved without waiting, and returns how many steps that took. */
    abstract int exchange();

    /** The peer has hung up. */
    abstract void onLoss();

    final boolean isConnected() {
        return !connections.isEmpty();
    }

    /** How many of the latest connections in a row have ended in their handshake. */
    final int refusals() {
        return refusals;
    }

    final RelayException wrongSocket(String wanted) {
        return new RelayException(
                "the peer at " + name + " is a ZeroMQ socket of the wrong type; use a " + wanted + " there");
    }

    final int work() {
        ZEvent event = monitor == null ? null : ZEvent.recv(monitor, ZMQ.DONTWAIT);
        // The exchange comes between, so that a peer's last message is taken before its loss is.
        int steps = exchange();
        if (event == null) {
            return steps;
        }
        switch (event.getEvent()) {
            case DISCONNECTED -> disconnected(event.getValue());
            case HANDSHAKE_PROTOCOL ->
                greetedNs = event.<Integer>getValue() >= FIRST_VERSION_WITH_GREETING ? System.nanoTime() : Radio.NEVER;
            default -> connections.add(Objects.requireNonNullElseGet(event.getValue(), Object::new));
        }
        return steps + 1;
    }

    /** JeroMQ cannot name a connection that was closed before its event was read. Only the newest is so short-lived. */
    private void disconnected(@Nullable Object named) {
        Object connection = named != null && connections.contains(named) ? named : connections.peekLast();
        boolean visitor = connections.size() > 1 && Objects.equals(connection, connections.peekLast());
        connections.remove(connection);
        refusals = greetedNs != Radio.NEVER && System.nanoTime() - greetedNs < REFUSAL_NS ? refusals + 1 : 0;
        greetedNs = Radio.NEVER;
        if (!visitor) {
            onLoss();
        }
    }

    /** A new socket, which is watched from now on in place of any earlier one. */
    final ZMQ.Socket open(SocketType type, long mostMessageBytes) {
        if (monitor != null) {
            monitor.close();
        }
        connections.clear();
        ZMQ.Socket socket = context.createSocket(type);
        socket.setMaxMsgSize(mostMessageBytes);
        socket.setHandshakeIvl(HANDSHAKE_PATIENCE_MS);
        String address = "inproc://monitor-" + UUID.randomUUID();
        socket.monitor(
                address,
                ZMQ.EVENT_CONNECTED | ZMQ.EVENT_ACCEPTED | ZMQ.EVENT_HANDSHAKE_PROTOCOL | ZMQ.EVENT_DISCONNECTED);
        monitor = context.createSocket(SocketType.PAIR);
        monitor.connect(address);
        return socket;
    }
}
