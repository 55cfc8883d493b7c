package org.twrelay.simd.internal;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.lang.ref.Reference;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.agrona.concurrent.UnsafeBuffer;
import org.twrelay.internal.OffHeap;
import org.twrelay.internal.kernel.Kernels;

/** What Java cannot ask of Linux: a thread's core and priority, room on a disk, and a folder that may hold programs. */
public final class Host {
    private static final int SCHED_OTHER = 0;
    private static final int SCHED_FIFO = 1;
    /** Threads that a stage starts, such as the recorder's, keep the ordinary priority. */
    private static final int SCHED_RESET_ON_FORK = 0x40000000;

    private static final int CALLING_THREAD = 0;
    private static final int MASK_WORDS = 16;

    private Host() {}

    /** Returns false where the process may not use that core. */
    public static boolean pinTo(int core) {
        long[] mask = new long[MASK_WORDS];
        mask[core / Long.SIZE] = 1L << (core % Long.SIZE);
        return Libc.LINKED && Libc.sched_setaffinity(CALLING_THREAD, (long) MASK_WORDS * Long.BYTES, mask) == 0;
    }

    /** Returns false where the user may not take that real-time priority. */
    public static boolean raisePriority(int priority) {
        return Libc.LINKED
                && Libc.sched_setscheduler(CALLING_THREAD, SCHED_FIFO | SCHED_RESET_ON_FORK, new int[] {priority}) == 0;
    }

    /** Goes back to the ordinary scheduler, which any thread may. */
    public static void dropPriority() {
        if (Libc.LINKED) {
            Libc.sched_setscheduler(CALLING_THREAD, SCHED_OTHER | SCHED_RESET_ON_FORK, new int[1]);
        }
    }

    /** Has JNA unpack its libraries where they may run. Call it before JNA loads. */
    public static void chooseLibraryFolder() {
        System.setProperty(NativeFolder.PROPERTY, NativeFolder.find());
    }

    /**
     * Lengthens an empty file, if its file system and the native library can, and leaves its writer to cut it back.
     * Taken block by block, its room is 40% of what writing costs on ext4.
     */
    public static void reserve(Path file, long bytes) {
        if (Kernels.whyNoNative().isEmpty()) {
            byte[] name = file.toString().getBytes(StandardCharsets.UTF_8);
            UnsafeBuffer text = OffHeap.allocate(name.length + 1);
            text.putBytes(0, name);
            try {
                allocate(text.addressOffset(), bytes);
            } finally {
                Reference.reachabilityFence(text);
            }
        }
    }

    private static native void allocate(long pathAddress, long bytes);

    /** Apart, so that JNA loads only when a thread is to be scheduled. */
    private static final class Libc {
        static final boolean LINKED = link();

        /** Where JNA cannot load, the thread simply stays as it is. */
        private static boolean link() {
            try {
                Native.register(Libc.class, Platform.C_LIBRARY_NAME);
                return true;
            } catch (LinkageError e) {
                return false;
            }
        }

        static native int sched_setaffinity(int thread, long maskBytes, long[] mask);

        static native int sched_setscheduler(int thread, int policy, int[] priority);
    }
}
