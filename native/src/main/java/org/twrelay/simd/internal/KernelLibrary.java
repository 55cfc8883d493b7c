package org.twrelay.simd.internal;

import com.sun.jna.Native;
import org.jspecify.annotations.Nullable;

/** The functions of dispatch.c, directly mapped, with addresses as {@code long} so that a call allocates nothing. */
final class KernelLibrary {
    static {
        if (Native.POINTER_SIZE != Long.BYTES) {
            throw new UnsatisfiedLinkError("the native kernels need a 64-bit JVM");
        }
        Native.register(KernelLibrary.class, "twrelay");
    }

    private KernelLibrary() {}

    static native @Nullable String tw_name(int kernel);

    static native int tw_is_supported(int kernel);

    static native void tw_apply(long call);

    static native void tw_convert(long call);

    static native void tw_delay(long call);

    static native void tw_correlate(long call);

    static native void tw_project(long call);

    static native void tw_prepare(long call);

    static native void tw_convolve(long call);

    static native void tw_transpose(long call);
}
