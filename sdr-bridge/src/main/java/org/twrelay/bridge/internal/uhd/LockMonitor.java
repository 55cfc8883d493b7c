package org.twrelay.bridge.internal.uhd;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RelayException;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.internal.Threads;

/**
 * Watches the reference and the oscillators from a thread of its own, since a sensor can take milliseconds to read.
 * While it runs, it alone uses the device's handle.
 */
final class LockMonitor implements AutoCloseable {
    /** A choice: a loss is believed after two polls, and each poll takes turns on the radio's control link. */
    private static final long POLL_MS = 100;
    /** A choice: longer lets a slow reference lock, and keeps a user with no cable waiting. */
    private static final long PATIENCE_MS = 5000;

    private record Sensor(String name, BooleanSupplier reading) {}

    private final Device device;
    private final List<Sensor> sensors = new ArrayList<>();
    private final CountDownLatch closing = new CountDownLatch(1);
    private @Nullable Thread poller;
    private volatile boolean locked = true;
    private boolean suspect;

    LockMonitor(Device device) {
        this.device = device;
    }

    /** A board on its own clock has no reference to lock to, and some say "unlocked" then. */
    void awaitReference(UsrpOptions options) {
        long usrp = device.handle();
        for (int k = 0;
                k < device.boards() && !options.get(UsrpOptions.CLOCK_SOURCE).equals("internal");
                k++) {
            int board = k;
            if (device.hasSensor(board, "ref_locked")) {
                await(new Sensor(
                        "the reference of board " + board,
                        () -> device.sensor(
                                value -> Uhd.uhd_usrp_get_mboard_sensor(usrp, "ref_locked", board, value))));
            } else {
                options.get(UsrpOptions.WARNINGS)
                        .accept("the radio has no sensor for its reference, so a loss of lock will go unseen");
            }
        }
    }

    void awaitOscillators(UsrpOptions options) {
        long usrp = device.handle();
        for (Direction direction : Direction.values()) {
            for (int channel : options.get(UsrpOptions.CHANNELS)) {
                if (device.names(names -> direction.sensorNames(usrp, channel, names))
                        .contains("lo_locked")) {
                    await(new Sensor(
                            "the " + direction.label() + " oscillator of channel " + channel,
                            () -> device.sensor(value -> direction.sensor(usrp, "lo_locked", channel, value))));
                }
            }
        }
    }

    void start(Counters counters) {
        poller = new Thread(() -> watch(counters), "twrelay-locks");
        poller.setDaemon(true);
        poller.start();
    }

    boolean isLocked() {
        return locked;
    }

    /** Returns once no reading is under way, so that the device may be freed. */
    @Override
    public void close() {
        closing.countDown();
        if (poller != null) {
            Threads.join(poller, Threads.FOREVER);
        }
    }

    private void await(Sensor sensor) {
        for (long waitedMs = 0; !sensor.reading().getAsBoolean(); waitedMs += 10) {
            if (waitedMs > PATIENCE_MS) {
                throw new RelayException(sensor.name() + " does not lock; check usrp.clock_source and its cable");
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
        sensors.add(sensor);
    }

    private void watch(Counters counters) {
        try {
            while (!closing.await(POLL_MS, TimeUnit.MILLISECONDS)) {
                poll(counters);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void poll(Counters counters) {
        boolean good;
        try {
            good = sensors.stream().allMatch(sensor -> sensor.reading().getAsBoolean());
        } catch (RelayException unreadable) {
            // A device that has gone shows in the receive stream, which ends the run.
            return;
        }
        // Some daughterboards read "unlocked" now and then, so one reading is not believed.
        boolean lost = !good && suspect;
        suspect = !good;
        if (lost && locked) {
            counters.increment(Counter.LOCK_LOSSES);
        }
        locked = !lost;
    }
}
