/* One matrix, in its two factors, after each antenna's DC offset. */

#ifdef SPREADS_WEIGHTS_ONCE
typedef vec weight;
#define keep(value) splat(value)
#define spread(kept) (kept)
#else
typedef float weight;
#define keep(value) (value)
#define spread(kept) splat(kept)
#endif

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

/* What the DC offsets add to each of the two beams, taken away; or for two antennas, the offsets themselves. */
struct start {
    vec beams[2];
};

INLINE struct start start_of(const float *weights, int antennas)
{
    const float *dc = weights + 8 * antennas;
    struct start start;
    for (int r = 0; r < 2; r++) {
        float re = 0, im = 0;
        for (int m = 0; m < antennas; m++) {
            const float *w = weights + 4 * m + 2 * r;
            re -= w[0] * dc[2 * m] - w[1] * dc[2 * m + 1];
            im -= w[0] * dc[2 * m + 1] + w[1] * dc[2 * m];
        }
        start.beams[r] = antennas == 2 ? pairs(-dc[2 * r], -dc[2 * r + 1]) : pairs(re, im);
    }
    return start;
}

/* Rows of the answer that are written between two looks at the meter. */
#define ROW_TILE 4

INLINE void give_rows(const weight *left, vec z[][4], char *out, ptrdiff_t out_row, int rows, enum tw_format format,
                      int vectors, int samples, struct gauge *gauge)
{
    UNROLL
    for (int t = 0; t < vectors; t++) {
        UNROLL
        for (int m = 0; m < rows; m++) {
            vec x = spread(left[4 * m]) * z[t][0];
            UNROLL
            for (int k = 1; k < 4; k++)
                x = fma_(spread(left[4 * m + k]), z[t][k], x);
            emit(out + m * out_row + t * LANES * sample_bytes(format), x, format, samples, gauge, t);
        }
        watch(gauge, t);
    }
}

/*
 * z = right·y, then x = left·z, for `vectors` vectors of `samples` each. The real and the imaginary parts of the
 * weights are summed apart and joined once, so the loops over the antennas are nothing but multiply-adds. For two
 * antennas the weights are A itself, and z is y.
 */
INLINE void apply_tile(const weight *weights, const struct start *start, const char *in, ptrdiff_t in_row, char *out,
                       ptrdiff_t out_row, int antennas, enum tw_format format, int vectors, int samples,
                       struct gauge *gauge)
{
    const ptrdiff_t step = LANES * sample_bytes(format);
    vec z[TILE][4] = {0};
    UNROLL
    for (int t = 0; t < 2 * vectors; t++)
        z[t / 2][2 * (t % 2)] = load((const char *)&start->beams[t % 2], TW_CF32, samples);
    UNROLL4
    for (int m = 0; m < antennas; m++) {
        UNROLL
        for (int t = 0; t < vectors; t++) {
            const vec y = load(in + m * in_row + t * step, format, samples);
            if (antennas == 2) {
                z[t][2 * m] += y;
                continue;
            }
            UNROLL
            for (int k = 0; k < 4; k++)
                z[t][k] = fma_(spread(weights[4 * m + k]), y, z[t][k]);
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
    const weight *left = antennas == 2 ? weights : weights + 4 * antennas;
    int m = 0;
    for (; m + ROW_TILE <= antennas; m += ROW_TILE)
        give_rows(left + 4 * m, z, out + m * out_row, out_row, ROW_TILE, format, vectors, samples, gauge);
    UNROLL4
    for (; m < antennas; m++)
        give_rows(left + 4 * m, z, out + m * out_row, out_row, 1, format, vectors, samples, gauge);
}

/* Any stretch of either format, a vector at a time. */
static void apply_slowly(const weight *weights, const struct start *start, const char *in, ptrdiff_t in_row, char *out,
                         ptrdiff_t out_row, int antennas, int samples, enum tw_format format, struct gauge *gauge)
{
    const ptrdiff_t bytes = sample_bytes(format);
    for (int n = 0; n < samples; n += LANES) {
        if (antennas == 2)
            apply_tile(weights, start, in + n * bytes, in_row, out + n * bytes, out_row, 2, format, 1, samples - n,
                       gauge);
        else
            apply_tile(weights, start, in + n * bytes, in_row, out + n * bytes, out_row, antennas, format, 1,
                       samples - n, gauge);
    }
}

INLINE int apply_floats(const weight *restrict weights, const struct start *restrict start, const char *restrict in,
                        ptrdiff_t in_row, char *restrict out, ptrdiff_t out_row, int antennas, int samples,
                        struct gauge *gauge)
{
    struct gauge own = *gauge;
    int n = 0;
    for (; n + TILE * LANES <= samples; n += TILE * LANES)
        apply_tile(weights, start, in + 8 * n, in_row, out + 8 * n, out_row, antennas, TW_CF32, TILE, LANES, &own);
    *gauge = own;
    return n;
}

/* Returns the energy in each lane, which is under SPLIT_LIMIT squared unless a sample may have wrapped round. */
INLINE struct split give_integer_rows(const weight *left, struct split z0, struct split z1, char *out,
                                      ptrdiff_t out_row, int rows)
{
    struct split energy = {0};
    UNROLL
    for (int m = 0; m < rows; m++, left += 4) {
        const vec i = fma_(-spread(left[3]), z1.im,
                           fma_(spread(left[2]), z1.re, fma_(-spread(left[1]), z0.im, spread(left[0]) * z0.re)));
        const vec q = fma_(spread(left[3]), z1.re,
                           fma_(spread(left[2]), z1.im, fma_(spread(left[1]), z0.re, spread(left[0]) * z0.im)));
        energy = (struct split){fma_(i, i, energy.re), fma_(q, q, energy.im)};
        store_integers(out + m * out_row, (struct split){i, q}, SPLIT_SCALE);
    }
    return energy;
}

/* The same sums as apply_tile, on a vector of I and one of Q. Returns 0 if its answer may need saturating. */
INLINE int apply_integer_tile(const weight *weights, const struct split *start, const char *in, ptrdiff_t in_row,
                              char *out, ptrdiff_t out_row, int antennas, vec *energy)
{
    vec re[4] = {start[0].re, {0}, start[1].re}, im[4] = {start[0].im, {0}, start[1].im};
    UNROLL4
    for (int m = 0; m < antennas; m++) {
        const struct split y = load_integers(in + m * in_row);
        if (antennas == 2) {
            re[2 * m] += y.re;
            im[2 * m] += y.im;
            continue;
        }
        UNROLL
        for (int k = 0; k < 4; k++) {
            re[k] = fma_(spread(weights[4 * m + k]), y.re, re[k]);
            im[k] = fma_(spread(weights[4 * m + k]), y.im, im[k]);
        }
    }
    const struct split z0 = {re[0] - im[1], im[0] + re[1]}, z1 = {re[2] - im[3], im[2] + re[3]};
    const weight *left = antennas == 2 ? weights : weights + 4 * antennas;
    vec sum = *energy;
    for (int m = 0, rows; m < antennas; m += rows) {
        /* The second test implies the first, but gcc 13 cannot tell, and warns of a tile that starts before row 0. */
        rows = antennas >= ROW_TILE && antennas - m >= ROW_TILE ? ROW_TILE : 1;
        const struct split part = rows == ROW_TILE
                                      ? give_integer_rows(left + 4 * m, z0, z1, out + m * out_row, out_row, ROW_TILE)
                                      : give_integer_rows(left + 4 * m, z0, z1, out + m * out_row, out_row, 1);
        if (any_over(greater(part.re, part.im), splat(SPLIT_LIMIT * SPLIT_LIMIT)))
            return 0;
        sum += part.re + part.im;
    }
    *energy = sum;
    return 1;
}

INLINE int apply_integers(const weight *restrict weights, const struct start *restrict start, const char *restrict in,
                          ptrdiff_t in_row, char *restrict out, ptrdiff_t out_row, int antennas, int samples,
                          struct gauge *gauge)
{
    struct split scaled[2];
    for (int r = 0; r < 2; r++)
        scaled[r] = (struct split){splat(SPLIT_SCALE * start->beams[r][0]), splat(SPLIT_SCALE * start->beams[r][1])};
    vec energy = {0};
    int n = 0;
    for (; n + WIDTH <= samples; n += WIDTH)
        if (__builtin_expect(
                !apply_integer_tile(weights, scaled, in + 4 * n, in_row, out + 4 * n, out_row, antennas, &energy), 0))
            apply_slowly(weights, start, in + 4 * n, in_row, out + 4 * n, out_row, antennas, WIDTH, TW_SC16, gauge);
    gauge->energy[0] += energy * (1 / (SPLIT_SCALE * SPLIT_SCALE));
    return n;
}

/* Returns how many samples it did, in whole tiles. */
INLINE int apply_quickly(const weight *weights, const struct start *start, const char *in, ptrdiff_t in_row, char *out,
                         ptrdiff_t out_row, int antennas, int samples, enum tw_format format, struct gauge *gauge)
{
    return format == TW_SC16 ? apply_integers(weights, start, in, in_row, out, out_row, antennas, samples, gauge)
                             : apply_floats(weights, start, in, in_row, out, out_row, antennas, samples, gauge);
}

static void apply(const float *weights, const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row, int antennas,
                  int samples, enum tw_format format, struct tw_meter *meter)
{
    float dense[8];
    if (antennas == 2)
        multiply_out(weights, dense);
    weight kept[8 * antennas];
    for (int k = 0; k < (antennas == 2 ? 8 : 8 * antennas); k++)
        kept[k] = keep(antennas == 2 ? dense[k] : weights[k]);
    const struct start start = start_of(weights, antennas);

    /* The usual numbers of antennas get loops of their own. */
    struct gauge gauge = gauge_for(meter, format);
    const int done = antennas == 2 ? apply_quickly(kept, &start, in, in_row, out, out_row, 2, samples, format, &gauge)
                     : antennas == 4
                         ? apply_quickly(kept, &start, in, in_row, out, out_row, 4, samples, format, &gauge)
                         : apply_quickly(kept, &start, in, in_row, out, out_row, antennas, samples, format, &gauge);
    const ptrdiff_t skipped = done * sample_bytes(format);
    apply_slowly(kept, &start, in + skipped, in_row, out + skipped, out_row, antennas, samples - done, format, &gauge);
    finish(&gauge, out, out_row, antennas, samples, format, meter);
}
