package org.twrelay.simd.internal;

import com.sun.jna.Native;
import com.sun.jna.Platform;

/** Linux's scheduler settings for the calling thread. */
public final class Host {
    private static final int SCHED_OTHER = 0;
    private static final int SCHED_FIFO = 1;
    /** Threads that a stage starts, such as the recorder's, keep the ordinary priority. */
    private static final int SCHED_RESET_ON_FORK = 0x40000000;

    private static final int CALLING_THREAD = 0;
    private static final int MASK_WORDS = 16;

    private static final boolean LINKED = link();

    private Host() {}

    /** Returns false where the process may not use that core. */
    public static boolean pinTo(int core) {
        long[] mask = new long[MASK_WORDS];
        mask[core / Long.SIZE] = 1L << (core % Long.SIZE);
        return LINKED && sched_setaffinity(CALLING_THREAD, (long) MASK_WORDS * Long.BYTES, mask) == 0;
    }

    /** Returns false where the user may not take that real-time priority. */
    public static boolean raisePriority(int priority) {
        return LINKED
                && sched_setscheduler(CALLING_THREAD, SCHED_FIFO | SCHED_RESET_ON_FORK, new int[] {priority}) == 0;
    }

    /** Goes back to the ordinary scheduler, which any thread may. */
    public static void dropPriority() {
        if (LINKED) {
            sched_setscheduler(CALLING_THREAD, SCHED_OTHER | SCHED_RESET_ON_FORK, new int[1]);
        }
    }

    /** Where JNA cannot load, the thread simply stays as it is. */
    private static boolean link() {
        try {
            Native.register(Host.class, Platform.C_LIBRARY_NAME);
            return true;
        } catch (LinkageError e) {
            return false;
        }
    }

    private static native int sched_setaffinity(int thread, long maskBytes, long[] mask);

    private static native int sched_setscheduler(int thread, int policy, int[] priority);
}
