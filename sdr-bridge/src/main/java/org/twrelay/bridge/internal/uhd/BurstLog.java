package org.twrelay.bridge.internal.uhd;

import org.twrelay.Radio;

/**
 * Works out which bursts a failure belongs to. A device stamps its report with the time at which it noticed, which
 * after a stall is several bursts on. But it acknowledges good bursts in order, so every burst that should have started
 * by then and has no acknowledgement has failed. The transmit stage owns the log.
 */
final class BurstLog {
    private static final int CAPACITY = 1024;

    private final long[] deviceTimes = new long[CAPACITY];
    private final long[] callersTimes = new long[CAPACITY];
    /** Counts of bursts: those that are done with, then those that have failed, then all. */
    private long done;

    private long failed;
    private long opened;
    private boolean deviceAcknowledges;

    /** A burst starts at one time on the device, with its padding and its advance, and at another for its sender. */
    void opened(long deviceTime, long callersTime) {
        deviceTimes[(int) (opened % CAPACITY)] = deviceTime;
        callersTimes[(int) (opened % CAPACITY)] = callersTime;
        opened++;
        done = Math.max(done, opened - CAPACITY);
    }

    /** Call this and {@link #failedAt} only once {@link #nextFailed} has nothing more. */
    void acknowledgedAt(long deviceTime) {
        deviceAcknowledges = true;
        done = startedBy(deviceTime - 1);
    }

    void failedAt(long deviceTime) {
        failed = startedBy(deviceTime);
        // Where the device never acknowledges, silence says nothing about the earlier bursts.
        done = deviceAcknowledges ? done : Math.max(done, failed - 1);
    }

    /** The sender's time of the next burst that has failed, or NEVER. */
    long nextFailed() {
        return done < failed ? callersTimes[(int) (done++ % CAPACITY)] : Radio.NEVER;
    }

    private long startedBy(long deviceTime) {
        long count = done;
        while (count < opened && deviceTimes[(int) (count % CAPACITY)] <= deviceTime) {
            count++;
        }
        return count;
    }
}
