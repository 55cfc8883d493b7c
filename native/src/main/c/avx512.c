#if defined(__x86_64__)

#include "target.h"

/* Compiled before the target changes, so that it runs on any x86-64. */
static int is_supported(void)
{
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}

BEGIN_TARGET("avx512f,avx512dq")

typedef float vec __attribute__((vector_size(64)));
typedef int counts __attribute__((vector_size(64)));
#define LANES 8
#define splat _mm512_set1_ps
#define fma_ _mm512_fmadd_ps
#define total _mm512_reduce_add_ps

static inline vec swap(vec v)
{
    return _mm512_permute_ps(v, 0xB1);
}

static inline vec clamp(vec v, vec low, vec high)
{
    return _mm512_min_ps(_mm512_max_ps(v, low), high);
}

#define greater _mm512_max_ps

static inline int any_over(vec a, vec b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ);
}

static inline counts tally(counts c, vec a, vec b)
{
    const __mmask16 differ = _mm512_cmp_ps_mask(a, b, _CMP_NEQ_UQ);
    return (counts)_mm512_mask_add_epi32((__m512i)c, differ, (__m512i)c, _mm512_set1_epi32(1));
}

static inline vec widen(const void *from)
{
    return _mm512_cvtepi32_ps(_mm512_cvtepi16_epi32(_mm256_loadu_si256(from)));
}

static inline void narrow(void *to, vec v)
{
    _mm256_storeu_si256(to, _mm512_cvtepi32_epi16(_mm512_cvtps_epi32(v)));
}

#include "operations.h"

END_TARGET

const struct tw_kernel tw_avx512 = KERNEL("avx512");

#endif
