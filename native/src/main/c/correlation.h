/* Sums of products with a reference. */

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
