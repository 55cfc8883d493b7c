package org.twrelay.bridge.internal.terminal.link;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** How an exchange of files ended, and how many packets were sent more than once or arrived damaged. */
public record Transfer(Delivery sent, Delivery received, long repeated, long corrupt) {
    /** The bytes of a file in each packet, by which the lost ones are numbered. */
    public static final int PACKET_BYTES = Packet.DATA_BYTES;

    public boolean isComplete() {
        return sent.isComplete() && received.isComplete();
    }

    /**
     * How far one file got.
     *
     * @param wanted whether there was a file to deliver in this direction
     * @param bytes its size, or -1 if that never became known
     * @param lost the runs of packets that did not arrive, each as its first and last number
     */
    public record Delivery(boolean wanted, long bytes, List<List<Integer>> lost) {
        static final Delivery NONE = new Delivery(false, 0, List.of());

        static Delivery of(long bytes, BitSet arrived) {
            int packets = Packet.countFor(bytes);
            List<List<Integer>> lost = new ArrayList<>();
            for (int first = arrived.nextClearBit(0); first < packets; ) {
                int end = arrived.nextSetBit(first) < 0 ? packets : arrived.nextSetBit(first);
                lost.add(List.of(first, end - 1));
                first = arrived.nextClearBit(end);
            }
            return new Delivery(true, bytes, lost);
        }

        public boolean isComplete() {
            return !wanted || (bytes >= 0 && lost.isEmpty());
        }
    }
}
