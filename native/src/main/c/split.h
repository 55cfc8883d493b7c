/* Twice LANES samples as a vector of I and a vector of Q, on which a complex product needs no shuffle. */

struct split {
    vec re, im;
};

/* Full scale, and the largest value that fits, in what load_integers gives and store_integers takes. */
#define SPLIT_SCALE 0x1p31f
#define SPLIT_LIMIT (32767 * 0x1p16f)

typedef uint32_t words __attribute__((vector_size(sizeof(vec))));

INLINE struct split load_integers(const char *from)
{
    words both;
    memcpy(&both, from, sizeof both);
    return (struct split){__builtin_convertvector((counts)(both << 16), vec),
                          __builtin_convertvector((counts)(both & 0xFFFF0000), vec)};
}

#ifndef HAS_SHUFFLES
/* The low half of each float's bits, from re and im in turn. */
INLINE vec join_low_halves(vec re, vec im)
{
    return (vec)(((words)re & 0xFFFF) | (words)im << 16);
}

/* The floats of a and then b, in an order that is known when compiling. */
INLINE vec shuffle(vec a, vec b, counts order)
{
#ifndef __clang__
    return __builtin_shuffle(a, b, order);
#elif LANES == 8
    return _mm512_permutex2var_ps(a, (__m512i)order, b);
#else
    /* clang's builtin takes only literal indices, but it makes one shuffle of this loop while the vectors are short. */
    vec v = {0};
    UNROLL16
    for (int j = 0; j < WIDTH; j++)
        v[j] = order[j] < WIDTH ? a[order[j] % WIDTH] : b[order[j] % WIDTH];
    return v;
#endif
}

/* Lanes of a and b in turn, from the lower halves of both or from the upper. */
INLINE vec zip(vec a, vec b, int upper)
{
    counts order = {0};
    UNROLL16
    for (int j = 0; j < WIDTH; j++)
        order[j] = j / 2 + j % 2 * WIDTH + upper * LANES;
    return shuffle(a, b, order);
}

/* The I of interleaved floats for a part of 0, and their Q for 1. */
INLINE vec load_part(const char *from, int part)
{
    counts order = {0};
    UNROLL16
    for (int j = 0; j < WIDTH; j++)
        order[j] = 2 * j + part;
    return shuffle(load(from, TW_CF32, LANES), load(from + sizeof(vec), TW_CF32, LANES), order);
}

INLINE void store_parts(char *to, vec re, vec im)
{
    store(to, zip(re, im, 0), TW_CF32, LANES);
    store(to + sizeof(vec), zip(re, im, 1), TW_CF32, LANES);
}

/* Of WIDTH vectors that lie `step` apart, by zipping their halves together once for each bit of the width. */
INLINE void transpose_square(const vec *restrict from, vec *restrict to, int step)
{
    vec v[WIDTH], zipped[WIDTH];
    UNROLL16
    for (int j = 0; j < WIDTH; j++)
        v[j] = from[j * step];
    UNROLL
    for (int pass = 0; pass < __builtin_ctz(WIDTH); pass++) {
        UNROLL16
        for (int j = 0; j < WIDTH; j++)
            zipped[j] = j % 2 ? zip(v[j / 2], v[j / 2 + LANES], 1) : zip(v[j / 2], v[j / 2 + LANES], 0);
        UNROLL16
        for (int j = 0; j < WIDTH; j++)
            v[j] = zipped[j];
    }
    UNROLL16
    for (int j = 0; j < WIDTH; j++)
        to[j * step] = v[j];
}
#endif

/* Adding a float this large leaves the nearest integer in the low half of the sum's bits. It does not saturate. */
INLINE void store_integers(char *to, struct split x)
{
    store(to, join_low_halves(x.re + 0x1.8p39f, x.im + 0x1.8p39f), TW_CF32, LANES);
}
