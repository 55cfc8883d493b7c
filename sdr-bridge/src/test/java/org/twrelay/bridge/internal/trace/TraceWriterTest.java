package org.twrelay.bridge.internal.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.twrelay.Counter;

/** A trace on a disk that stalls or fills. The test's thread stands for the transmit stage. */
class TraceWriterTest {
    private static final int PERIOD = 100;

    /** More outcomes than the queue holds. */
    private static final int FRAMES = 300_000;

    private final List<String> warnings = new ArrayList<>();
    private final Disk disk = new Disk();

    private static final class Disk implements TraceFile {
        final CompletableFuture<Void> awake = new CompletableFuture<>();
        volatile long rows;
        long room = Long.MAX_VALUE;
        long untraced;
        String end = "";

        @Override
        public void add(List<Object> row) throws IOException {
            awake.join();
            if (rows == room) {
                throw new IOException("No space left on device");
            } else if (!row.subList(0, 2).equals(List.of(rows, rows * PERIOD))) {
                throw new IOException("row " + rows + " is " + row);
            }
            untraced += row.get(2).equals("untraced") ? 1 : 0;
            long counted = rows;
            rows = counted + 1;
        }

        @Override
        public void flush() {}

        @Override
        public void save() {
            end = "saved";
        }

        @Override
        public void abandon() {
            end = "abandoned";
        }
    }

    @Test
    void aLiveRadioNeverWaitsAndEveryFrameStillHasItsRow() throws InterruptedException {
        TraceTap tap = new TraceTap(1, true);
        TraceWriter writer = writer(tap);
        tell(tap, 0, FRAMES);
        disk.awake.complete(null);
        while (disk.rows < 1000) {
            Thread.sleep(1);
        }
        tell(tap, FRAMES, 2 * FRAMES);
        assertThat(writer.finish()).isEmpty();
        assertThat(tap.dropped).isTrue();
        assertThat(disk.rows).isEqualTo(2 * FRAMES);
        assertThat(disk.untraced).isPositive().isLessThan(FRAMES + FRAMES / 2);
    }

    @Test
    void aSimulationWaitsAndLosesNothing() throws InterruptedException {
        TraceTap tap = new TraceTap(1, false);
        TraceWriter writer = writer(tap);
        Thread stage = new Thread(() -> tell(tap, 0, FRAMES));
        stage.start();
        while (stage.isAlive() && stage.getState() != Thread.State.TIMED_WAITING) {
            Thread.sleep(1);
        }
        disk.awake.complete(null);
        stage.join();
        assertThat(writer.finish()).isEmpty();
        assertThat(List.of(disk.rows, disk.untraced, disk.end)).containsExactly((long) FRAMES, 0L, "saved");
    }

    @Test
    void aFullDiskIsToldOnceAndHoldsNothingUp() {
        TraceTap tap = new TraceTap(1, false);
        disk.room = 10;
        disk.awake.complete(null);
        TraceWriter writer = writer(tap);
        tell(tap, 0, FRAMES);
        assertThat(writer.finish()).contains("no space left on device");
        assertThat(warnings).containsExactly("no space left on device");
        assertThat(disk.end).isEqualTo("abandoned");
    }

    private TraceWriter writer(TraceTap tap) {
        return new TraceWriter(tap, PERIOD, false, new TraceColumns(1, 1, false, true), disk, warnings::add);
    }

    private static void tell(TraceTap tap, long from, long to) {
        for (long frame = from; frame < to; frame++) {
            tap.onFrame(frame * PERIOD, Counter.FRAMES_DAMAGED);
        }
    }
}
