package org.twrelay.bridge.internal.radio;

import java.util.concurrent.locks.LockSupport;
import org.twrelay.Radio;

/** Makes samples that are ready at once take their real time. The receive stage waits on it; any thread may ask it. */
public final class Pacer {
    private final double nanosPerSample;
    private volatile long originNs = Radio.NEVER;

    /** A rate of 0 never waits. */
    public Pacer(double sampleRateHz) {
        nanosPerSample = sampleRateHz > 0 ? 1e9 / sampleRateHz : 0;
    }

    /** Waits for a time. The first call sets the clock, and returns at once. */
    public void await(long time) {
        if (nanosPerSample == 0) {
            return;
        }
        if (originNs == Radio.NEVER) {
            originNs = System.nanoTime() - (long) (time * nanosPerSample);
        }
        long dueNs = nanoTimeOf(time);
        while (dueNs - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(dueNs - System.nanoTime());
        }
    }

    /** Lets the clock slip by work that is not the relay's, as far as that work has put this time behind. */
    public void excuse(long workNs, long time) {
        long origin = originNs;
        if (origin != Radio.NEVER) {
            originNs = origin + Math.max(0, Math.min(workNs, System.nanoTime() - nanoTimeOf(time)));
        }
    }

    public long nanoTimeOf(long time) {
        long origin = originNs;
        return origin == Radio.NEVER ? Radio.NEVER : origin + (long) (time * nanosPerSample);
    }

    public boolean hasPassed(long time) {
        return originNs != Radio.NEVER && System.nanoTime() - nanoTimeOf(time) > 0;
    }
}
