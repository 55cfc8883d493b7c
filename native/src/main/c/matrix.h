/* One matrix, in its two factors. */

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
