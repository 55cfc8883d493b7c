/* No intrinsics: the compiler's generic vectors, which it maps to whatever the machine has. */
#include <stdint.h>
#include <string.h>

typedef float vec __attribute__((vector_size(16)));
typedef int32_t counts __attribute__((vector_size(16)));
typedef int16_t shorts __attribute__((vector_size(8)));
#define LANES 2

static int is_supported(void)
{
    return 1;
}

static inline vec splat(float x)
{
    return (vec){x, x, x, x};
}

static inline vec fma_(vec a, vec b, vec c)
{
    return a * b + c;
}

static inline float total(vec v)
{
    return (v[0] + v[2]) + (v[1] + v[3]);
}

static inline vec swap(vec v)
{
    return (vec){v[1], v[0], v[3], v[2]};
}

static inline vec choose(counts where, vec yes, vec no)
{
    return (vec)((where & (counts)yes) | (~where & (counts)no));
}

static inline vec clamp(vec v, vec low, vec high)
{
    return choose(v > high, high, choose(v >= low, v, low));
}

static inline vec greater(vec a, vec b)
{
    return choose(a > b, a, b);
}

static inline int any_over(vec a, vec b)
{
    const counts over = a > b;
    return over[0] | over[1] | over[2] | over[3];
}

static inline counts tally(counts c, vec a, vec b)
{
    return c - (a != b);
}

static inline vec widen(const void *from)
{
    shorts s;
    memcpy(&s, from, sizeof s);
    return __builtin_convertvector(s, vec);
}

static inline void narrow(void *to, vec v)
{
    /* Adding 1.5 * 2^23 pushes the fraction out of a float, which rounds it to nearest. */
    const vec rounded = (v + 12582912.0f) - 12582912.0f;
    const shorts s = __builtin_convertvector(__builtin_convertvector(rounded, counts), shorts);
    memcpy(to, &s, sizeof s);
}

#define SPREADS_WEIGHTS_ONCE
#include "operations.h"

const struct tw_kernel tw_portable = KERNEL("portable");
