package org.twrelay.app.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import org.twrelay.bridge.internal.Json;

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

    String describe() {
        if (!wanted || bytes < 0) {
            return wanted ? "nothing: no file was agreed with the other terminal" : "no file";
        }
        String runs = lost.stream()
                .map(run -> run.get(0) + (run.get(0).equals(run.get(1)) ? "" : "-" + run.get(1)))
                .collect(Collectors.joining(", "));
        return bytes + " bytes, "
                + (lost.isEmpty()
                        ? "whole"
                        : "but for packets " + runs + " (of " + Packet.DATA_BYTES + " bytes, from 0)");
    }

    JsonNode toJson() {
        ObjectNode root =
                Json.object().put("complete", isComplete()).put("bytes", bytes).put("packet_bytes", Packet.DATA_BYTES);
        ArrayNode runs = root.putArray("lost_packets");
        lost.forEach(run -> runs.addArray().add(run.get(0)).add(run.get(1)));
        return root;
    }
}
