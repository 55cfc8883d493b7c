/* One matrix of any rank, entry by entry. It takes M/4 times the arithmetic of the two factors in matrix.h. */

/* Rows that are summed together, so that they share each load. Two sums for each of TILE vectors fill the registers. */
#define DENSE_ROWS 2

/* As in apply_tile, the real and the imaginary parts of the weights are summed apart and joined once. */
INLINE void dense_rows(const float *weights, const vec *y, char *out, ptrdiff_t out_row, int antennas, int rows,
                       enum tw_format format, int vectors, int samples, struct gauge *gauge)
{
    vec re[DENSE_ROWS][TILE] = {0}, im[DENSE_ROWS][TILE] = {0};
    for (int j = 0; j < antennas; j++) {
        UNROLL
        for (int m = 0; m < rows; m++) {
            const float *entry = weights + 2 * (m * antennas + j);
            UNROLL
            for (int t = 0; t < vectors; t++) {
                re[m][t] = fma_(splat(entry[0]), y[j * vectors + t], re[m][t]);
                im[m][t] = fma_(splat(entry[1]), y[j * vectors + t], im[m][t]);
            }
        }
    }
    UNROLL
    for (int t = 0; t < vectors; t++) {
        UNROLL
        for (int m = 0; m < rows; m++) {
            const vec x = fma_(swap(im[m][t]), pairs(-1, 1), re[m][t]);
            emit(out + m * out_row + t * LANES * sample_bytes(format), x, format, samples, gauge, t);
        }
        watch(gauge, t);
    }
}

/* The inputs are widened and gathered into y once, since every pair of rows reads them all. */
INLINE void dense_tile(const float *weights, vec *y, const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row,
                       int antennas, enum tw_format format, int vectors, int samples, struct gauge *gauge)
{
    for (int j = 0; j < antennas; j++) {
        UNROLL
        for (int t = 0; t < vectors; t++)
            y[j * vectors + t] = load(in + j * in_row + t * LANES * sample_bytes(format), format, samples);
    }
    int m = 0;
    for (; m + DENSE_ROWS <= antennas; m += DENSE_ROWS)
        dense_rows(weights + 2 * m * antennas, y, out + m * out_row, out_row, antennas, DENSE_ROWS, format, vectors,
                   samples, gauge);
    for (; m < antennas; m++)
        dense_rows(weights + 2 * m * antennas, y, out + m * out_row, out_row, antennas, 1, format, vectors, samples,
                   gauge);
}

INLINE void dense_block(const float *restrict weights, const char *restrict in, ptrdiff_t in_row, char *restrict out,
                        ptrdiff_t out_row, int antennas, int samples, enum tw_format format, struct tw_meter *meter)
{
    const ptrdiff_t bytes = sample_bytes(format);
    struct gauge gauge = gauge_for(meter, format);
    vec y[TILE * antennas];
    int n = 0;
    for (; n + TILE * LANES <= samples; n += TILE * LANES)
        dense_tile(weights, y, in + n * bytes, in_row, out + n * bytes, out_row, antennas, format, TILE, LANES, &gauge);
    for (; n < samples; n += LANES)
        dense_tile(weights, y, in + n * bytes, in_row, out + n * bytes, out_row, antennas, format, 1, samples - n,
                   &gauge);
    finish(&gauge, out, out_row, antennas, samples, format, meter);
}

static void apply_dense(const float *weights, const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row,
                        int antennas, int samples, enum tw_format format, struct tw_meter *meter)
{
    if (format == TW_SC16)
        dense_block(weights, in, in_row, out, out_row, antennas, samples, TW_SC16, meter);
    else
        dense_block(weights, in, in_row, out, out_row, antennas, samples, TW_CF32, meter);
}
