/*
 * The operations in the time domain, written once over a vector of interleaved samples. The file that includes this one
 * has defined, for its instruction set:
 *
 *   vec, counts           a vector of floats with the usual operators, and one of 32-bit integers
 *   LANES                 the complex samples in a vec
 *   splat(x)              x in every float
 *   fma_(a, b, c)         a * b + c
 *   total(v)              the sum of its floats
 *   swap(v)               I and Q exchanged
 *   clamp(v, low, high)
 *   widest(peak, v)       the greater of peak and the size of v
 *   tally(c, a, b)        c plus one wherever a and b differ
 *   widen(p), narrow(p, v)  a vec from and to 16-bit integers, unscaled; narrow rounds to nearest
 *
 * The end of a row goes through the same arithmetic as the rest, by way of a padded copy, so a sample's bits never
 * depend on where in a block it falls.
 */
#include <string.h>

#include "kernel.h"

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")
/*
 * Vectors worked on together, which share each weight's broadcast and hide the latency of the sums. Each takes six
 * registers, and only AVX-512, the one set with eight lanes, was measured to gain from more than two.
 */
#define TILE (LANES == 8 ? 4 : 2)
#define FILTER_TILE 8
#define SC16_SCALE 32768.0f

struct gauge {
    vec low, high;
    vec energy[TILE], peak[TILE];
    counts clipped;
};

INLINE ptrdiff_t sample_bytes(enum tw_format format)
{
    return format == TW_SC16 ? 4 : 8;
}

INLINE vec pairs(float re, float im)
{
    vec v;
    for (int j = 0; j < LANES; j++) {
        v[2 * j] = re;
        v[2 * j + 1] = im;
    }
    return v;
}

INLINE vec times_j(vec v)
{
    return swap(v) * pairs(-1, 1);
}

/* The first `samples` of a vector, and zeros after them. */
INLINE vec load(const char *from, enum tw_format format, int samples)
{
    vec v = {0};
    if (samples < LANES) {
        memcpy(&v, from, (size_t)(samples * sample_bytes(format)));
        return format == TW_SC16 ? widen(&v) * (1 / SC16_SCALE) : v;
    }
    if (format == TW_SC16)
        return widen(from) * (1 / SC16_SCALE);
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void store(char *to, vec v, enum tw_format format, int samples)
{
    if (samples < LANES) {
        vec staged = v;
        if (format == TW_SC16)
            narrow(&staged, v * SC16_SCALE);
        memcpy(to, &staged, (size_t)(samples * sample_bytes(format)));
    }
    else if (format == TW_SC16) {
        narrow(to, v * SC16_SCALE);
    }
    else {
        memcpy(to, &v, sizeof v);
    }
}

INLINE struct gauge gauge_for(const struct tw_meter *meter, enum tw_format format)
{
    const int integers = format == TW_SC16;
    return (struct gauge){.low = splat(integers ? -1 : -meter->limit),
                          .high = splat(integers ? 32767 / SC16_SCALE : meter->limit)};
}

/* Measures a vector and saturates it. */
INLINE vec through(struct gauge *gauge, int slot, vec v)
{
    const vec kept = clamp(v, gauge->low, gauge->high);
    gauge->energy[slot] = fma_(v, v, gauge->energy[slot]);
    gauge->clipped = tally(gauge->clipped, kept, v);
    return kept;
}

/* Measures a vector of floats, and leaves its saturation to a second pass that is rarely needed. */
INLINE vec past(struct gauge *gauge, int slot, vec v)
{
    gauge->energy[slot] = fma_(v, v, gauge->energy[slot]);
    gauge->peak[slot] = widest(gauge->peak[slot], v);
    return v;
}

INLINE void emit(char *to, vec v, enum tw_format format, int samples, struct gauge *gauge, int slot)
{
    store(to, format == TW_SC16 ? through(gauge, slot, v) : past(gauge, slot, v), format, samples);
}

INLINE int needs_saturating(const struct gauge *gauge)
{
    int over = 0;
    for (int t = 0; t < TILE; t++)
        for (int j = 0; j < 2 * LANES; j++)
            over |= gauge->peak[t][j] > gauge->high[j];
    return over;
}

INLINE void report(const struct gauge *gauge, struct tw_meter *meter)
{
    vec energy = {0};
    for (int t = 0; t < TILE; t++)
        energy += gauge->energy[t];
    int32_t clipped = 0;
    for (int j = 0; j < 2 * LANES; j++)
        clipped += gauge->clipped[j];
    meter->energy += total(energy);
    meter->clipped += clipped;
}

static void convert(const char *in, ptrdiff_t in_row, enum tw_format in_format, char *out, ptrdiff_t out_row,
                    enum tw_format out_format, int antennas, int samples, struct tw_meter *meter)
{
    struct gauge gauge = gauge_for(meter, out_format);
    const ptrdiff_t in_bytes = sample_bytes(in_format);
    const ptrdiff_t out_bytes = sample_bytes(out_format);
    for (int m = 0; m < antennas; m++, in += in_row, out += out_row) {
        int n = 0;
        for (; n + LANES <= samples; n += LANES)
            store(out + n * out_bytes, through(&gauge, 0, load(in + n * in_bytes, in_format, LANES)), out_format,
                  LANES);
        if (n < samples) {
            const vec rest = load(in + n * in_bytes, in_format, samples - n);
            store(out + n * out_bytes, through(&gauge, 0, rest), out_format, samples - n);
        }
    }
    report(&gauge, meter);
}

/* For rows that were written with emit. */
INLINE void finish(const struct gauge *gauge, char *out, ptrdiff_t out_row, int antennas, int samples,
                   enum tw_format format, struct tw_meter *meter)
{
    report(gauge, meter);
    if (format == TW_CF32 && needs_saturating(gauge)) {
        struct tw_meter second = {.limit = meter->limit};
        convert(out, out_row, format, out, out_row, format, antennas, samples, &second);
        meter->clipped += second.clipped;
    }
}

/* With two antennas, A itself has half the entries of its factors. Writes it row by row. */
INLINE void multiply_out(const float *weights, float *dense)
{
    for (int m = 0; m < 2; m++) {
        for (int j = 0; j < 2; j++) {
            const float *l = weights + 8 + 4 * m, *r = weights + 4 * j;
            dense[4 * m + 2 * j] = l[0] * r[0] - l[1] * r[1] + l[2] * r[2] - l[3] * r[3];
            dense[4 * m + 2 * j + 1] = l[0] * r[1] + l[1] * r[0] + l[2] * r[3] + l[3] * r[2];
        }
    }
}

/*
 * z = right·y, then x = left·z, for `vectors` vectors of `samples` each. The real and the imaginary parts of the
 * weights are summed apart and joined once, so the loops over the antennas are nothing but multiply-adds. For two
 * antennas the weights are A itself, and z is y.
 */
INLINE void apply_tile(const float *weights, const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row,
                       int antennas, enum tw_format format, int vectors, int samples, struct gauge *gauge)
{
    const ptrdiff_t step = LANES * sample_bytes(format);
    vec z[TILE][4] = {0};
    UNROLL
    for (int m = 0; m < antennas; m++) {
        UNROLL
        for (int t = 0; t < vectors; t++) {
            const vec y = load(in + m * in_row + t * step, format, samples);
            if (antennas == 2) {
                z[t][2 * m] = y;
                continue;
            }
            UNROLL
            for (int k = 0; k < 4; k++)
                z[t][k] = fma_(splat(weights[4 * m + k]), y, z[t][k]);
        }
    }
    UNROLL
    for (int t = 0; t < vectors; t++) {
        if (antennas != 2) {
            z[t][0] = fma_(swap(z[t][1]), pairs(-1, 1), z[t][0]);
            z[t][2] = fma_(swap(z[t][3]), pairs(-1, 1), z[t][2]);
        }
        z[t][1] = times_j(z[t][0]);
        z[t][3] = times_j(z[t][2]);
    }
    const float *left = antennas == 2 ? weights : weights + 4 * antennas;
    UNROLL
    for (int m = 0; m < antennas; m++) {
        UNROLL
        for (int t = 0; t < vectors; t++) {
            vec x = splat(left[4 * m]) * z[t][0];
            UNROLL
            for (int k = 1; k < 4; k++)
                x = fma_(splat(left[4 * m + k]), z[t][k], x);
            emit(out + m * out_row + t * step, x, format, samples, gauge, t);
        }
    }
}

INLINE void apply_rows(const float *restrict weights, const char *restrict in, ptrdiff_t in_row, char *restrict out,
                       ptrdiff_t out_row, int antennas, int samples, enum tw_format format, struct tw_meter *meter)
{
    struct gauge gauge = gauge_for(meter, format);
    const ptrdiff_t bytes = sample_bytes(format);
    int n = 0;
    for (; n + TILE * LANES <= samples; n += TILE * LANES)
        apply_tile(weights, in + n * bytes, in_row, out + n * bytes, out_row, antennas, format, TILE, LANES, &gauge);
    for (; n < samples; n += LANES)
        apply_tile(weights, in + n * bytes, in_row, out + n * bytes, out_row, antennas, format, 1, samples - n, &gauge);
    finish(&gauge, out, out_row, antennas, samples, format, meter);
}

/* The usual numbers of antennas get loops of their own, with the weights held in registers. */
INLINE void apply_format(const float *weights, const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row,
                         int antennas, int samples, enum tw_format format, struct tw_meter *meter)
{
    if (antennas == 2) {
        float dense[8];
        multiply_out(weights, dense);
        apply_rows(dense, in, in_row, out, out_row, 2, samples, format, meter);
    }
    else if (antennas == 4)
        apply_rows(weights, in, in_row, out, out_row, 4, samples, format, meter);
    else
        apply_rows(weights, in, in_row, out, out_row, antennas, samples, format, meter);
}

static void apply(const float *weights, const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row, int antennas,
                  int samples, enum tw_format format, struct tw_meter *meter)
{
    if (format == TW_SC16)
        apply_format(weights, in, in_row, out, out_row, antennas, samples, TW_SC16, meter);
    else
        apply_format(weights, in, in_row, out, out_row, antennas, samples, TW_CF32, meter);
}

INLINE void filter_tile(const float *taps, int tap_count, const char *in, char *out, vec start, int vectors,
                        int samples)
{
    vec sum[FILTER_TILE];
    UNROLL
    for (int t = 0; t < vectors; t++)
        sum[t] = start;
    for (int k = 0; k < tap_count; k++) {
        UNROLL
        for (int t = 0; t < vectors; t++)
            sum[t] = fma_(splat(taps[k]), load(in + 8 * (k + t * LANES), TW_CF32, samples), sum[t]);
    }
    UNROLL
    for (int t = 0; t < vectors; t++)
        store(out + 8 * t * LANES, sum[t], TW_CF32, samples);
}

static void filter(const float *taps, int tap_count, const char *in, char *out, int samples, float dc_re, float dc_im)
{
    const vec start = pairs(-dc_re, -dc_im);
    int n = 0;
    for (; n + FILTER_TILE * LANES <= samples; n += FILTER_TILE * LANES)
        filter_tile(taps, tap_count, in + 8 * n, out + 8 * n, start, FILTER_TILE, LANES);
    for (; n < samples; n += LANES)
        filter_tile(taps, tap_count, in + 8 * n, out + 8 * n, start, 1, samples - n);
}

/* `count` sums at once, from rows or lags that are `in_step` bytes apart, which share each load of the reference. */
INLINE void correlate_tile(const char *in, ptrdiff_t in_step, const char *reference, int samples, int count, char *out,
                           ptrdiff_t out_step)
{
    vec re[4] = {0}, im[4] = {0};
    for (int n = 0; n < samples; n += LANES) {
        const vec r = load(reference + 8 * n, TW_CF32, samples - n);
        const vec turned = times_j(r);
        UNROLL
        for (int t = 0; t < count; t++) {
            const vec y = load(in + t * in_step + 8 * n, TW_CF32, samples - n);
            re[t] = fma_(y, r, re[t]);
            im[t] = fma_(y, turned, im[t]);
        }
    }
    UNROLL
    for (int t = 0; t < count; t++) {
        const float sum[2] = {total(re[t]), total(im[t])};
        memcpy(out + t * out_step, sum, sizeof sum);
    }
}

static void correlate(const char *in, ptrdiff_t in_row, int antennas, const char *reference, int samples, int lags,
                      char *out, ptrdiff_t out_row)
{
    int m = 0;
    for (; m + 4 <= antennas; m += 4)
        for (int lag = 0; lag < lags; lag++)
            correlate_tile(in + m * in_row + 8 * lag, in_row, reference, samples, 4, out + m * out_row + 8 * lag,
                           out_row);
    for (; m < antennas; m++)
        for (int lag = 0; lag < lags; lag++)
            correlate_tile(in + m * in_row + 8 * lag, in_row, reference, samples, 1, out + m * out_row + 8 * lag,
                           out_row);
}
