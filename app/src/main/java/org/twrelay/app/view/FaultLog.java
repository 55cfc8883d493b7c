package org.twrelay.app.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.twrelay.Counter;
import org.twrelay.Counters;

/** The latest faults and their causes. A run of one cause is one entry. */
final class FaultLog {
    /** All are sent with each update of the page, so this trades history against its size. */
    static final int MAX_ENTRIES = 300;

    static final List<Counter> RADIO_CAUSES = List.of(
            Counter.OVERFLOWS,
            Counter.PACKETS_DROPPED,
            Counter.RECEIVE_TIMEOUTS,
            Counter.RECEIVE_ERRORS,
            Counter.LATE_PACKETS,
            Counter.UNDERFLOWS,
            Counter.SEND_TIMEOUTS,
            Counter.LOCK_LOSSES,
            Counter.CALIBRATIONS_FAILED,
            Counter.SAMPLES_CLIPPED,
            Counter.RECORDING_DROPS);

    private record Entry(Counter cause, long from, long to, long count) {}

    private final Deque<Entry> entries = new ArrayDeque<>();
    private final Map<Counter, Entry> latest = new EnumMap<>(Counter.class);
    private final Map<Counter, Long> seen = new EnumMap<>(Counter.class);
    private final long joinSamples;

    /** Faults of one cause that are no further apart than this are one run. */
    FaultLog(long joinSamples) {
        this.joinSamples = joinSamples;
    }

    void add(Counter cause, long time, long count) {
        Entry last = latest.get(cause);
        boolean continues = last != null && time - last.to() <= joinSamples && entries.removeLastOccurrence(last);
        Entry entry = last != null && continues
                ? new Entry(cause, last.from(), time, last.count() + count)
                : new Entry(cause, time, time, count);
        entries.add(entry);
        latest.put(cause, entry);
        if (entries.size() > MAX_ENTRIES) {
            entries.pop();
        }
    }

    /** The radio counts its faults without a time, so they get that of the moment at which they are noticed. */
    void addNew(Counters counters, long time) {
        for (Counter cause : RADIO_CAUSES) {
            long count = counters.get(cause);
            long before = Objects.requireNonNullElse(seen.put(cause, count), 0L);
            if (count > before) {
                add(cause, time, count - before);
            }
        }
    }

    ArrayNode toJson(double samplesPerUnit) {
        ArrayNode array = JsonNodeFactory.instance.arrayNode();
        entries.forEach(entry -> array.addObject()
                .put("cause", entry.cause().words())
                .put("description", entry.cause().description())
                .put("from", entry.from() / samplesPerUnit)
                .put("to", entry.to() / samplesPerUnit)
                .put("count", entry.count()));
        return array;
    }
}
