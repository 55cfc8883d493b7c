package org.twrelay.internal;

import org.agrona.BufferUtil;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Memory outside the Java heap, which Agrona reaches through a part of the JDK that has to be opened to it. */
public final class OffHeap {
    private static final int LINE_BYTES = 64;

    private OffHeap() {}

    /** Call it before anything touches Agrona, which would fail with an error that names no cure. */
    public static void requireAccess() {
        if (!Object.class.getModule().isExported("jdk.internal.misc", DirectBuffer.class.getModule())) {
            throw new IllegalStateException(
                    "twrelay keeps its samples off the heap, which this JVM does not allow; start java with"
                            + " --add-opens java.base/jdk.internal.misc=ALL-UNNAMED");
        }
    }

    /**
     * Zeros that start on a cache line. They are freed once the buffer is unreachable, whoever still has their address.
     */
    public static UnsafeBuffer allocate(int bytes) {
        requireAccess();
        return new UnsafeBuffer(BufferUtil.allocateDirectAligned(bytes, LINE_BYTES));
    }
}
