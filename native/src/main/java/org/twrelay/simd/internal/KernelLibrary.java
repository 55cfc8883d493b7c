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

    static native void tw_apply(
            int kernel,
            long weights,
            long in,
            int inRow,
            long out,
            int outRow,
            int antennas,
            int samples,
            int format,
            long meter);

    static native void tw_convert(
            int kernel,
            long in,
            int inRow,
            int inFormat,
            long out,
            int outRow,
            int outFormat,
            int antennas,
            int samples,
            long meter);

    static native void tw_filter(
            int kernel, long taps, int tapCount, long in, long out, int samples, float dcRe, float dcIm);

    static native void tw_correlate(
            int kernel, long in, int inRow, int antennas, long reference, int samples, int lags, long out, int outRow);
}
