#if defined(__aarch64__)

#include <arm_neon.h>

typedef float32x4_t vec;
typedef int32x4_t counts;
#define LANES 2
#define splat vdupq_n_f32
#define swap vrev64q_f32
#define total vaddvq_f32

/* Every 64-bit ARM has NEON. */
static int is_supported(void)
{
    return 1;
}

static inline vec fma_(vec a, vec b, vec c)
{
    return vfmaq_f32(c, a, b);
}

static inline vec clamp(vec v, vec low, vec high)
{
    return vminq_f32(vmaxq_f32(v, low), high);
}

#define greater vmaxnmq_f32

static inline int any_over(vec a, vec b)
{
    return vmaxvq_u32(vcgtq_f32(a, b)) != 0;
}

static inline counts tally(counts c, vec a, vec b)
{
    return c - (a != b);
}

static inline vec widen(const void *from)
{
    return vcvtq_f32_s32(vmovl_s16(vreinterpret_s16_u8(vld1_u8(from))));
}

static inline void narrow(void *to, vec v)
{
    vst1_u8(to, vreinterpret_u8_s16(vmovn_s32(vcvtnq_s32_f32(v))));
}

#include "operations.h"

const struct tw_kernel tw_neon = KERNEL("neon");

#endif
