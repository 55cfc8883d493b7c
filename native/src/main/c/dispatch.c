/*
 * The native methods of KernelLibrary.java. They use nothing of the JVM's, and so need none of its headers. A kernel is
 * named by its index in tw_kernels.
 */
#include "kernel.h"

#define METHOD(type, name, ...)                                                                                        \
    __attribute__((visibility("default"))) type Java_org_twrelay_simd_internal_KernelLibrary_##name(                   \
        __attribute__((unused)) void *env, __attribute__((unused)) void *class, __VA_ARGS__)

extern const struct tw_kernel tw_avx512, tw_avx2, tw_neon, tw_portable;

const struct tw_kernel *const tw_kernels[] = {
#if defined(__x86_64__)
    &tw_avx512, &tw_avx2,
#elif defined(__aarch64__)
    &tw_neon,
#endif
    &tw_portable, NULL};

/* Call.java has the same order, and fills the struct. */
enum tw_operation {
    APPLY,
    APPLY_DENSE,
    COMBINE,
    CONVERT,
    DELAY,
    APPLY_DESKEWED,
    CORRELATE,
    PROJECT,
    PREPARE,
    CONVOLVE,
    TRANSPOSE
};

struct tw_call {
    const char *in;
    char *out;
    void *operand; /* the weights, the delays, the taps, their spectra or the reference */
    struct tw_meter *meter;
    int32_t in_row, in_format, out_row, out_format;
    int32_t kernel, antennas, samples, count; /* of taps, lags, references or a cell's bytes */
    int32_t operand_row, operation;
    struct tw_pass *inward, *outward;
    void *work;
};

/* 0 after the last letter, and after the last kernel. */
METHOD(uint16_t, nameLetter, int32_t kernel, int32_t index)
{
    return tw_kernels[kernel] ? (uint16_t)tw_kernels[kernel]->name[index] : 0;
}

METHOD(uint8_t, isSupported, int32_t kernel)
{
    return tw_kernels[kernel]->is_supported() != 0;
}

METHOD(void, run, const struct tw_call *c)
{
    const struct tw_kernel *kernel = tw_kernels[c->kernel];
    switch ((enum tw_operation)c->operation) {
    case APPLY:
        kernel->apply(c->operand, c->in, c->in_row, c->out, c->out_row, c->antennas, c->samples, c->in_format,
                      c->meter);
        break;
    case APPLY_DENSE:
        kernel->apply_dense(c->operand, c->in, c->in_row, c->out, c->out_row, c->antennas, c->samples, c->in_format,
                            c->meter);
        break;
    case COMBINE:
        kernel->combine(c->operand, c->in, c->in_row, c->out, c->antennas, c->samples, c->meter);
        break;
    case CONVERT:
        kernel->convert(c->in, c->in_row, c->in_format, c->out, c->out_row, c->out_format, c->antennas, c->samples,
                        c->meter);
        break;
    case DELAY:
        kernel->delay(c->operand, c->in, c->in_row, c->in_format, c->samples, c->out, c->out_row, c->out_format,
                      c->antennas, c->meter);
        break;
    case APPLY_DESKEWED:
        kernel->apply_deskewed(c->inward, c->operand, c->outward, c->in, c->in_row, c->samples, c->out, c->out_row,
                               c->antennas, c->in_format, c->work, c->meter);
        break;
    case CORRELATE:
        kernel->correlate(c->in, c->in_row, c->antennas, c->operand, c->samples, c->count, c->out, c->out_row);
        break;
    case PROJECT:
        kernel->project(c->in, c->in_row, c->antennas, c->operand, c->operand_row, c->count, c->samples, c->out,
                        c->out_row);
        break;
    case PREPARE:
        kernel->prepare((const float *)c->in, c->count, c->antennas, c->operand);
        break;
    case CONVOLVE:
        kernel->convolve(c->operand, c->count, c->in, c->in_row, c->out, c->out_row, c->antennas, c->samples,
                         c->in_format, c->meter);
        break;
    case TRANSPOSE:
        transpose_cells(c->in, c->in_row, c->out, c->out_row, c->antennas, c->samples, c->count);
        break;
    }
}
