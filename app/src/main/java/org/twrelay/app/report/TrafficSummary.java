package org.twrelay.app.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.twrelay.app.console.Table;
import org.twrelay.bridge.Coding;
import org.twrelay.bridge.Traffic;
import org.twrelay.bridge.internal.file.Json;

/** What has reached a terminal, as every summary and view shows it. */
public final class TrafficSummary {
    private TrafficSummary() {}

    public static ObjectNode toJson(Traffic traffic) {
        ObjectNode entry = Json.object().put("goodput_bps", traffic.goodputBps());
        entry.set("per", Json.number(traffic.packetErrorRate()));
        entry.set("bits_per_symbol", Json.number(traffic.bitsPerSymbol()));
        return entry.put("rate", traffic.rate().map(Coding::label).orElse(null))
                .put("packets", traffic.packets())
                .put("packet_errors", traffic.packetErrors());
    }

    public static String describe(Traffic traffic) {
        String lost = traffic.packets() == 0
                ? ""
                : ", " + Table.fixed(100 * traffic.packetErrorRate(), 1) + "% of packets lost";
        return Table.fixed(traffic.goodputBps() / 1e3, 1) + " kbit/s" + lost
                + traffic.rate()
                        .map(rate -> rate == Coding.NONE ? ", without coding" : ", last at " + rate.label())
                        .orElse("");
    }
}
