package org.twrelay.bridge.internal.record;

import java.util.Collection;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.twrelay.Radio;

/** The unbroken stretches of a recording: where each lies in time, and where in the file. */
final class CaptureIndex {
    record Capture(long time, long index, long samples) {
        long endTime() {
            return time + samples;
        }
    }

    private final NavigableMap<Long, Capture> captures = new TreeMap<>();

    Collection<Capture> captures() {
        return captures.values();
    }

    long samples() {
        return indexOf(Long.MAX_VALUE);
    }

    long endTime() {
        return captures.isEmpty()
                ? Radio.NEVER
                : captures.lastEntry().getValue().endTime();
    }

    /** Starts an empty capture unless the last one ends at this time. Returns whether it did. */
    boolean continueAt(long time) {
        if (time == endTime()) {
            return false;
        }
        long index = samples();
        dropEmptyCapture();
        captures.put(time, new Capture(time, index, 0));
        return true;
    }

    void dropEmptyCapture() {
        if (!captures.isEmpty() && captures.lastEntry().getValue().samples() == 0) {
            captures.pollLastEntry();
        }
    }

    void extend(long samples) {
        Capture last = captures.lastEntry().getValue();
        captures.put(last.time(), new Capture(last.time(), last.index(), last.samples() + samples));
    }

    /** How many samples were recorded before this time. */
    long indexOf(long time) {
        Map.Entry<Long, Capture> entry = captures.floorEntry(time);
        if (entry == null) {
            return 0;
        }
        Capture capture = entry.getValue();
        return capture.index() + Math.min(time, capture.endTime()) - capture.time();
    }

    /** The captures that may overlap a stretch of time. */
    Collection<Capture> around(long from, long to) {
        return captures.subMap(Objects.requireNonNullElse(captures.floorKey(from), from), to)
                .values();
    }
}
