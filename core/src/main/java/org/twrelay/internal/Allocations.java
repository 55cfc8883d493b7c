package org.twrelay.internal;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;

/** Counts what a thread allocates, apart from what a user's algorithm allocates on it. */
public final class Allocations {
    private static final @Nullable ThreadMXBean COUNTER =
            ManagementFactory.getThreadMXBean() instanceof ThreadMXBean bean && bean.isThreadAllocatedMemoryEnabled()
                    ? bean
                    : null;

    private static final ThreadLocal<long[]> DISOWNED = ThreadLocal.withInitial(() -> new long[1]);

    private Allocations() {}

    /** Whether this JVM counts at all. Where it does not, every figure is 0. */
    public static boolean areCounted() {
        return COUNTER != null;
    }

    /** In bytes. Only a thread's first call allocates. */
    public static long ofThisThread() {
        long disowned = DISOWNED.get()[0];
        return COUNTER == null ? 0 : COUNTER.getCurrentThreadAllocatedBytes() - disowned;
    }

    /** Takes this thread's count back to an earlier reading. */
    public static void disownSince(long bytesBefore) {
        long theirs = ofThisThread() - bytesBefore;
        DISOWNED.get()[0] += theirs;
    }
}
