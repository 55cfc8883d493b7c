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

/* JNA spends longer on each argument than a short block takes, so all of them come in one. Call.java fills it. */
struct tw_call {
    const char *in;
    char *out;
    void *operand; /* the weights, the delays, the taps, their spectra or the reference */
    struct tw_meter *meter;
    int32_t in_row, in_format, out_row, out_format;
    int32_t kernel, antennas, samples, count; /* of taps, lags, references or a cell's bytes */
    int32_t in_samples, skipped, operand_row;
};

/* NULL after the last kernel. */
EXPORT const char *tw_name(int kernel)
{
    return tw_kernels[kernel] ? tw_kernels[kernel]->name : NULL;
}

EXPORT int tw_is_supported(int kernel)
{
    return tw_kernels[kernel]->is_supported();
}

EXPORT void tw_apply(const struct tw_call *c)
{
    tw_kernels[c->kernel]->apply(c->operand, c->in, c->in_row, c->out, c->out_row, c->antennas, c->samples,
                                 c->in_format, c->meter);
}

EXPORT void tw_convert(const struct tw_call *c)
{
    tw_kernels[c->kernel]->convert(c->in, c->in_row, c->in_format, c->out, c->out_row, c->out_format, c->antennas,
                                   c->samples, c->meter);
}

EXPORT void tw_delay(const struct tw_call *c)
{
    tw_kernels[c->kernel]->delay(c->operand, c->count, c->in, c->in_row, c->in_format, c->in_samples, c->out,
                                 c->out_row, c->out_format, c->antennas, c->skipped, c->samples, c->meter);
}

EXPORT void tw_correlate(const struct tw_call *c)
{
    tw_kernels[c->kernel]->correlate(c->in, c->in_row, c->antennas, c->operand, c->samples, c->count, c->out,
                                     c->out_row);
}

EXPORT void tw_project(const struct tw_call *c)
{
    tw_kernels[c->kernel]->project(c->in, c->in_row, c->antennas, c->operand, c->operand_row, c->count, c->samples,
                                   c->out, c->out_row);
}

EXPORT void tw_prepare(const struct tw_call *c)
{
    tw_kernels[c->kernel]->prepare((const float *)c->in, c->count, c->antennas, c->operand);
}

EXPORT void tw_convolve(const struct tw_call *c)
{
    tw_kernels[c->kernel]->convolve(c->operand, c->count, c->in, c->in_row, c->out, c->out_row, c->antennas, c->samples,
                                    c->in_format, c->meter);
}

EXPORT void tw_transpose(const struct tw_call *c)
{
    transpose_cells(c->in, c->in_row, c->out, c->out_row, c->antennas, c->samples, c->count);
}
