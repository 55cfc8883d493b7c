/* A filter with real taps on each antenna. */
#define FILTER_TILE 8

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
