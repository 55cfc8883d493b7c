/* What Java calls. A kernel is named by its index in tw_kernels. */
#include "kernel.h"

#define EXPORT __attribute__((visibility("default")))

extern const struct tw_kernel tw_avx512, tw_avx2, tw_neon, tw_portable;

const struct tw_kernel *const tw_kernels[] = {
#if defined(__x86_64__)
    &tw_avx512, &tw_avx2,
#elif defined(__aarch64__)
    &tw_neon,
#endif
    &tw_portable, NULL};

/* NULL after the last kernel. */
EXPORT const char *tw_name(int kernel)
{
    return tw_kernels[kernel] ? tw_kernels[kernel]->name : NULL;
}

EXPORT int tw_is_supported(int kernel)
{
    return tw_kernels[kernel]->is_supported();
}

EXPORT void tw_apply(int kernel, const float *weights, const char *in, int in_row, char *out, int out_row, int antennas,
                     int samples, int format, struct tw_meter *meter)
{
    tw_kernels[kernel]->apply(weights, in, in_row, out, out_row, antennas, samples, format, meter);
}

EXPORT void tw_convert(int kernel, const char *in, int in_row, int in_format, char *out, int out_row, int out_format,
                       int antennas, int samples, struct tw_meter *meter)
{
    tw_kernels[kernel]->convert(in, in_row, in_format, out, out_row, out_format, antennas, samples, meter);
}

EXPORT void tw_filter(int kernel, const float *taps, int tap_count, const char *in, char *out, int samples, float dc_re,
                      float dc_im)
{
    tw_kernels[kernel]->filter(taps, tap_count, in, out, samples, dc_re, dc_im);
}

EXPORT void tw_correlate(int kernel, const char *in, int in_row, int antennas, const char *reference, int samples,
                         int lags, char *out, int out_row)
{
    tw_kernels[kernel]->correlate(in, in_row, antennas, reference, samples, lags, out, out_row);
}
