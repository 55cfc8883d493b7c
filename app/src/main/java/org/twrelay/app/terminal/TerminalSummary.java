package org.twrelay.app.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Table;
import org.twrelay.app.report.Advice;
import org.twrelay.app.report.Summary;
import org.twrelay.bridge.LinkQuality;
import org.twrelay.bridge.internal.Json;

/** The end of a terminal's run. The transfer is null where it sent the test pattern. */
public record TerminalSummary(
        LinkQuality quality,
        long slotsSent,
        Counters counters,
        double carrierOffsetHz,
        FileExchange.@Nullable Outcome transfer) {
    public boolean succeeded() {
        return transfer == null ? quality.frames() > 0 : transfer.isComplete();
    }

    public void print(int id, Console console, boolean json) {
        if (json) {
            console.printJson(toJson(id));
            return;
        }
        Table table = new Table()
                .add("Terminal " + id, Summary.describe(quality))
                .add("Frames", slotsSent + " sent, " + quality.frames() + " heard")
                .add("Carrier", "the relay's is " + Table.fixed(carrierOffsetHz, 0) + " Hz from ours");
        if (transfer != null) {
            table.add("Sent", transfer.sent().describe())
                    .add("Received", transfer.received().describe());
            table.add(
                    "Packets", transfer.repeated() + " sent again, " + transfer.corrupt() + " received with a bad CRC");
        }
        table.print(console);
        if (quality.frames() == 0) {
            console.printf(
                    "%n%s%n",
                    slotsSent == 0
                            ? "No beacon was found. Check that the relay runs, at this frequency and rate, "
                                    + "with the same frame."
                            : "The relay never forwarded the other terminal. Its summary says which one it "
                                    + "does not hear.");
        }
        Advice.on(counters, Frame.continuous()).forEach(note -> console.printf("%n%s%n", note));
    }

    private JsonNode toJson(int id) {
        ObjectNode root =
                Json.object().put("id", id).put("frames_sent", slotsSent).put("carrier_offset_hz", carrierOffsetHz);
        root.setAll(Summary.toJson(quality));
        Stream.of(Counter.LATE_PACKETS, Counter.UNDERFLOWS, Counter.OVERFLOWS)
                .forEach(counter -> root.put(counter.label(), counters.get(counter)));
        if (transfer != null) {
            root.put("packets_repeated", transfer.repeated()).put("packets_corrupt", transfer.corrupt());
            root.set("sent", transfer.sent().toJson());
            root.set("received", transfer.received().toJson());
        }
        return root;
    }
}
