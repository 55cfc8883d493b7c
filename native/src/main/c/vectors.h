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
 *   greater(a, b)         the greater, and b where a is NaN
 *   any_over(a, b)        whether any float of a is over that of b
 *   tally(c, a, b)        c plus one wherever a and b differ
 *   widen(p), narrow(p, v)  a vec from and to 16-bit integers, unscaled; narrow rounds to nearest
 *
 * The end of a row goes through the same arithmetic as the rest, by way of a padded copy, so a sample's bits never
 * depend on where in a block it falls.
 */
#include <string.h>

#include "kernel.h"

#define INLINE static inline __attribute__((always_inline))
/* UNROLL, UNROLL16 and UNROLL32 are for loops whose count is known once they are inlined, and UNROLL4 for any. */
#ifdef __clang__
/* Given a count, clang unrolls before it inlines, which leaves the vectors in memory and halves the speed. */
#define UNROLL _Pragma("clang loop unroll(full)")
#define UNROLL4
#define UNROLL16 UNROLL
#define UNROLL32 UNROLL
#else
#define UNROLL _Pragma("GCC unroll 8")
#define UNROLL4 _Pragma("GCC unroll 4")
#define UNROLL16 _Pragma("GCC unroll 16")
#define UNROLL32 _Pragma("GCC unroll 32")
#endif
/*
 * Vectors worked on together, which share each weight's broadcast and hide the latency of the sums. Each takes six
 * registers, and only AVX-512, the one set with eight lanes, was measured to gain from more than two.
 */
#define TILE (LANES == 8 ? 4 : 2)
#define WIDTH (2 * LANES)
#define SC16_SCALE 32768.0f

struct gauge {
    vec low, high;
    vec energy[TILE], watched[TILE], steepest;
    counts clipped;
};

INLINE int least(int a, int b)
{
    return a < b ? a : b;
}

INLINE ptrdiff_t sample_bytes(enum tw_format format)
{
    return format == TW_SC16 ? 4 : 8;
}

/* As one wide integer, since a vector that is put together float by float stalls on its way through memory. */
INLINE vec pairs(float re, float im)
{
    typedef uint64_t wide __attribute__((vector_size(sizeof(vec))));
    const union {
        float parts[2];
        uint64_t both;
    } pair = {{re, im}};
    return (vec)((wide){0} + pair.both);
}

INLINE vec times_j(vec v)
{
    return (vec)((counts)swap(v) ^ (counts)pairs(-0.0f, 0));
}

/* Less than a vector. A call of memcpy would cost the caller all of its vector registers. */
INLINE void copy_few(void *to, const void *from, enum tw_format format, int samples)
{
    const int words = format == TW_SC16 ? samples : 2 * samples;
    for (int j = 0; j < words; j++) {
        memcpy((char *)to + 4 * j, (const char *)from + 4 * j, 4);
        /* Keeps the compiler from making it that call. */
        asm("");
    }
}

/* The first `samples` of a vector, and zeros after them. */
INLINE vec load(const char *from, enum tw_format format, int samples)
{
    vec v = {0};
    if (samples < LANES) {
        copy_few(&v, from, format, samples);
        return format == TW_SC16 ? widen(&v) * (1 / SC16_SCALE) : v;
    }
    if (format == TW_SC16)
        return widen(from) * (1 / SC16_SCALE);
    memcpy(&v, from, sizeof v);
    return v;
}

/* For floats that two multiply-adds share. gcc would load them for each, and loads are the scarcer of the two. */
INLINE vec load_once(const void *from)
{
    typedef vec unaligned __attribute__((aligned(1), may_alias));
    return *(const volatile unaligned *)from;
}

INLINE void store(char *to, vec v, enum tw_format format, int samples)
{
    if (samples < LANES) {
        vec staged = v;
        if (format == TW_SC16)
            narrow(&staged, v * SC16_SCALE);
        copy_few(to, &staged, format, samples);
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

/* Measures a vector of floats, and leaves its saturation to a second pass that is rarely needed. Then call watch. */
INLINE vec past(struct gauge *gauge, int slot, vec v)
{
    gauge->energy[slot] = fma_(v, v, gauge->energy[slot]);
    return v;
}

/* A lane's energy rises by at least the square of its largest value, so one look serves for a few vectors. */
INLINE void watch(struct gauge *gauge, int slot)
{
    gauge->steepest = greater(gauge->energy[slot] - gauge->watched[slot], gauge->steepest);
    gauge->watched[slot] = gauge->energy[slot];
}

INLINE void emit(char *to, vec v, enum tw_format format, int samples, struct gauge *gauge, int slot)
{
    store(to, format == TW_SC16 ? through(gauge, slot, v) : past(gauge, slot, v), format, samples);
}

/* With room for the rounding of a long sum. */
INLINE int may_need_saturating(const struct gauge *gauge)
{
    return any_over(gauge->steepest, 0.75f * gauge->high * gauge->high);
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

/* Copies any number of samples, and saturates each. */
static void emit_each(const char *from, enum tw_format from_format, char *to, enum tw_format format, int samples,
                      struct gauge *gauge)
{
    for (int n = 0; n < samples; n += LANES) {
        const vec v = load(from + n * sample_bytes(from_format), from_format, samples - n);
        store(to + n * sample_bytes(format), through(gauge, 0, v), format, samples - n);
    }
}

/* Stores four or eight vectors that follow each other. One look at their energy nearly always shows that none needs
 * saturating. */
INLINE void emit_run(char *to, const vec *v, int vectors, enum tw_format format, struct gauge *gauge)
{
    /* In pairs, since the next run cannot start while a long chain of sums holds up this one. */
    vec parts[4] = {0};
    UNROLL
    for (int t = 0; t < vectors; t += 2)
        parts[t / 2] = fma_(v[t + 1], v[t + 1], v[t] * v[t]);
    const vec energy = vectors > 4 ? (parts[0] + parts[1]) + (parts[2] + parts[3]) : parts[0] + parts[1];
    if (__builtin_expect(any_over(energy, gauge->high * gauge->high), 0)) {
        char loud[8 * sizeof(vec)];
        UNROLL
        for (int t = 0; t < vectors; t++)
            store(loud + t * sizeof(vec), v[t], TW_CF32, LANES);
        emit_each(loud, TW_CF32, to, format, vectors * LANES, gauge);
        return;
    }
    gauge->energy[0] += energy;
    UNROLL
    for (int t = 0; t < vectors; t++)
        store(to + t * LANES * sample_bytes(format), v[t], format, LANES);
}

INLINE void convert_rows(const char *in, ptrdiff_t in_row, enum tw_format in_format, char *out, ptrdiff_t out_row,
                         enum tw_format out_format, int antennas, int samples, struct tw_meter *meter)
{
    enum { RUN = 4 };
    struct gauge gauge = gauge_for(meter, out_format);
    const ptrdiff_t in_bytes = sample_bytes(in_format);
    const ptrdiff_t out_bytes = sample_bytes(out_format);
    for (int m = 0; m < antennas; m++, in += in_row, out += out_row) {
        int n = 0;
        for (; n + RUN * LANES <= samples; n += RUN * LANES) {
            vec v[RUN];
            UNROLL
            for (int t = 0; t < RUN; t++)
                v[t] = load(in + (n + t * LANES) * in_bytes, in_format, LANES);
            emit_run(out + n * out_bytes, v, RUN, out_format, &gauge);
        }
        emit_each(in + n * in_bytes, in_format, out + n * out_bytes, out_format, samples - n, &gauge);
    }
    report(&gauge, meter);
}

static void convert(const char *in, ptrdiff_t in_row, enum tw_format in_format, char *out, ptrdiff_t out_row,
                    enum tw_format out_format, int antennas, int samples, struct tw_meter *meter)
{
    if (in_format == TW_CF32 && out_format == TW_CF32)
        convert_rows(in, in_row, TW_CF32, out, out_row, TW_CF32, antennas, samples, meter);
    else if (out_format == TW_CF32)
        convert_rows(in, in_row, TW_SC16, out, out_row, TW_CF32, antennas, samples, meter);
    else
        convert_rows(in, in_row, in_format, out, out_row, TW_SC16, antennas, samples, meter);
}

/* For rows that were written with emit. */
INLINE void finish(const struct gauge *gauge, char *out, ptrdiff_t out_row, int antennas, int samples,
                   enum tw_format format, struct tw_meter *meter)
{
    report(gauge, meter);
    if (format == TW_CF32 && may_need_saturating(gauge)) {
        struct tw_meter second = {.limit = meter->limit};
        convert(out, out_row, format, out, out_row, format, antennas, samples, &second);
        meter->clipped += second.clipped;
    }
}
