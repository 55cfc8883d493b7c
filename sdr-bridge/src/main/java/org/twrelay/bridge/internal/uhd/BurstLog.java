package org.twrelay.bridge.internal.uhd;

import org.twrelay.Radio;

/**
 * Works out which of a stream's bursts a failure belongs to. A device stamps its report with the time at which it
 * noticed, which after a stall is several bursts on. But each channel acknowledges its good bursts in order, so every
 * burst that should have started by then and has no acknowledgement from that channel has failed. The transmit stage
 * owns the log.
 */
final class BurstLog {
    /** A choice: it covers the 0.2 s for which news counts, at up to 5,000 bursts a second. */
    private static final int CAPACITY = 1024;

    private final long[] deviceTimes = new long[CAPACITY];
    /** NEVER once a burst has been named, so that one which fails on several channels is named once. */
    private final long[] callersTimes = new long[CAPACITY];
    /** For each channel, how many bursts it has accounted for. */
    private final long[] settled;

    private final boolean[] acknowledges;
    private long opened;
    /** The bursts that are still to be named, as counts. */
    private long failedFrom;

    private long failedUntil;

    BurstLog(int channels) {
        settled = new long[channels];
        acknowledges = new boolean[channels];
    }

    /** A burst starts at one time on the device, with its padding and its advance, and at another for its sender. */
    void opened(long deviceTime, long callersTime) {
        deviceTimes[(int) (opened % CAPACITY)] = deviceTime;
        callersTimes[(int) (opened % CAPACITY)] = callersTime;
        opened++;
    }

    void acknowledgedAt(int channel, long deviceTime) {
        acknowledges[channel] = true;
        settle(channel, deviceTime - 1);
    }

    /** Call this only once {@link #nextFailed} has nothing more. */
    void failedAt(int channel, long deviceTime) {
        long unsettled = settled[channel];
        failedUntil = settle(channel, deviceTime);
        // Where the device never acknowledges, silence says nothing about the earlier bursts.
        failedFrom = acknowledges[channel] ? unsettled : Math.max(unsettled, failedUntil - 1);
    }

    /** The sender's time of the next burst that has failed, or NEVER. */
    long nextFailed() {
        long time = Radio.NEVER;
        failedFrom = Math.max(failedFrom, opened - CAPACITY);
        while (time == Radio.NEVER && failedFrom < failedUntil) {
            int slot = (int) (failedFrom++ % CAPACITY);
            time = callersTimes[slot];
            callersTimes[slot] = Radio.NEVER;
        }
        return time;
    }

    /** Accounts for the bursts that had started by a time, and returns their count. */
    private long settle(int channel, long deviceTime) {
        long count = Math.max(settled[channel], opened - CAPACITY);
        while (count < opened && deviceTimes[(int) (count % CAPACITY)] <= deviceTime) {
            count++;
        }
        settled[channel] = count;
        return count;
    }
}
