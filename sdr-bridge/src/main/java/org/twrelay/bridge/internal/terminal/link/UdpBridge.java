package org.twrelay.bridge.internal.terminal.link;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.bridge.internal.file.Messages;

/**
 * Carries UDP datagrams as messages. A thread of its own empties the socket into a bounded queue, so that what is
 * dropped is dropped here, and counted, rather than in the kernel. The terminal's thread does the rest.
 */
final class UdpBridge implements Cargo, AutoCloseable {
    /** What one Ethernet frame holds. */
    static final int MOST_BYTES = 1472;
    /** A choice between the burst that it takes, 88 full datagrams, and the wait behind them, about 3 s at 10 dB. */
    static final int QUEUE_BYTES = 1 << 17;

    private final TrafficMeter meter;
    private final @Nullable InetSocketAddress destination;
    private final Queue<byte[]> queue = new ConcurrentLinkedQueue<>();
    private final AtomicInteger queuedBytes = new AtomicInteger();
    private final AtomicLong overflowed = new AtomicLong();
    private final AtomicLong tooLong = new AtomicLong();
    private @Nullable Selector selector;
    private @Nullable DatagramChannel in;
    private @Nullable DatagramChannel out;
    private volatile @Nullable IOException failure;
    private long sent;
    private long received;
    private long abandoned;
    private long undelivered;

    UdpBridge(@Nullable InetSocketAddress listen, @Nullable InetSocketAddress destination, TrafficMeter meter) {
        this.meter = meter;
        this.destination = destination;
        try {
            if (listen != null) {
                listenAt(listen);
            }
            if (destination != null) {
                out = listen != null && reaches(listen, destination) ? in : openTowards(destination);
            }
        } catch (IOException e) {
            close();
            InetSocketAddress address = listen != null ? listen : destination;
            throw new InputException("cannot open a UDP socket"
                    + (address == null ? "" : " for " + address.getHostString() + ":" + address.getPort()) + ": "
                    + Messages.reason(e) + "; choose a free port, and an address of this host");
        }
    }

    @Override
    public Optional<Message> next() {
        IOException cause = failure;
        if (cause != null) {
            throw new RelayException("cannot read the UDP socket: " + Messages.reason(cause), cause);
        }
        return Optional.ofNullable(queue.poll()).map(datagram -> {
            queuedBytes.addAndGet(-cost(datagram.length));
            return new Message(DATAGRAM, ByteBuffer.wrap(datagram));
        });
    }

    @Override
    public void take(Message message) {
        if (message.kind() != DATAGRAM) {
            return;
        }
        int length = message.content().limit();
        received++;
        meter.delivered(length);
        try {
            undelivered += out != null && out.send(message.content(), destination) == length ? 0 : 1;
        } catch (IOException e) {
            // A network that is down for the while loses datagrams, and does not end the link.
            undelivered++;
        }
    }

    @Override
    public void acknowledged(Message message) {
        sent++;
    }

    @Override
    public void partnerStarted(int messages) {
        abandoned += messages;
    }

    Datagrams counts() {
        return new Datagrams(sent, received, overflowed.get(), tooLong.get(), abandoned, undelivered);
    }

    @Override
    public void close() {
        CloseHelper.closeAll(selector, in, out);
    }

    private void listenAt(InetSocketAddress address) throws IOException {
        DatagramChannel channel = DatagramChannel.open();
        in = channel;
        Selector readable = Selector.open();
        selector = readable;
        channel.bind(address).configureBlocking(false).register(readable, SelectionKey.OP_READ);
        Thread reader = new Thread(() -> readUntilClosed(channel, readable), "twrelay-udp");
        reader.setDaemon(true);
        reader.start();
    }

    /** Sending from the listening socket lets a program answer to where a datagram came from. */
    private static boolean reaches(InetSocketAddress from, InetSocketAddress to) {
        return from.getAddress().isAnyLocalAddress()
                || (from.getAddress().getClass() == to.getAddress().getClass()
                        && from.getAddress().isLoopbackAddress()
                                == to.getAddress().isLoopbackAddress());
    }

    private static DatagramChannel openTowards(InetSocketAddress to) throws IOException {
        DatagramChannel channel = DatagramChannel.open();
        channel.configureBlocking(false);
        return to.getAddress().isLoopbackAddress() ? channel.bind(new InetSocketAddress(to.getAddress(), 0)) : channel;
    }

    private void readUntilClosed(DatagramChannel channel, Selector readable) {
        // One byte more shows a datagram that is too long.
        ByteBuffer buffer = ByteBuffer.allocate(MOST_BYTES + 1);
        try {
            while (readable.isOpen()) {
                readable.select(key -> {});
                while (channel.receive(buffer.clear()) != null) {
                    enqueue(buffer);
                }
            }
        } catch (IOException e) {
            failure = readable.isOpen() ? e : null;
        } catch (ClosedSelectorException e) {
            // That is how it is told to end.
        }
    }

    private void enqueue(ByteBuffer datagram) {
        int length = datagram.position();
        if (length > MOST_BYTES) {
            tooLong.incrementAndGet();
        } else if (queuedBytes.get() + cost(length) > QUEUE_BYTES) {
            overflowed.incrementAndGet();
        } else {
            queuedBytes.addAndGet(cost(length));
            byte[] content = new byte[length];
            datagram.get(0, content);
            queue.add(content);
        }
    }

    private static int cost(int length) {
        return length + MessageLink.FRAMING_BYTES;
    }
}
