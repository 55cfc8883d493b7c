#if defined(__x86_64__)

/* Compiled before the target changes, so that it runs on any x86-64. */
static int is_supported(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

#pragma GCC target("avx2,fma")
#include <immintrin.h>

typedef float vec __attribute__((vector_size(32)));
typedef int counts __attribute__((vector_size(32)));
#define LANES 4
#define splat _mm256_set1_ps
#define fma_ _mm256_fmadd_ps

static inline float total(vec v)
{
    const __m128 half = _mm256_castps256_ps128(v) + _mm256_extractf128_ps(v, 1);
    return (half[0] + half[2]) + (half[1] + half[3]);
}

static inline vec swap(vec v)
{
    return _mm256_permute_ps(v, 0xB1);
}

static inline vec clamp(vec v, vec low, vec high)
{
    return _mm256_min_ps(_mm256_max_ps(v, low), high);
}

static inline vec widest(vec peak, vec v)
{
    return _mm256_max_ps(_mm256_andnot_ps(splat(-0.0f), v), peak);
}

static inline counts tally(counts c, vec a, vec b)
{
    return c - (a != b);
}

static inline vec widen(const void *from)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(_mm_loadu_si128(from)));
}

static inline void narrow(void *to, vec v)
{
    const __m256i whole = _mm256_cvtps_epi32(v);
    _mm_storeu_si128(to, _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1)));
}

#include "operations.h"

const struct tw_kernel tw_avx2 = KERNEL("avx2");

#endif
