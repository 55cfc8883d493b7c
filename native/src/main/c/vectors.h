/*
 * Loading, storing and metering a vector of interleaved samples, on which every operation is written once. The file for
 * an instruction set has defined:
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
