/* Arithmetic on single signals of interleaved floats. ArrayKernel.java says what each operation computes. */

/* The samples of a filter's input that are worked on at a time, which then stay in the first cache. */
#define CHUNK 1024
/* Sums that are formed together: enough to hide a multiply-add's latency, and few enough for the registers. */
#define SUMS (LANES == 8 ? 8 : 4)
/* ArrayKernel.java has the same figures. */
#define STRETCH 16
#define TERMS 5

/* The vector at sample n, of a signal that ends at `to`. */
INLINE vec get(const float *x, int n, int to)
{
    return load((const char *)(x + 2 * n), TW_CF32, to - n);
}

INLINE void put(float *x, int n, int to, vec v)
{
    store((char *)(x + 2 * n), v, TW_CF32, to - n);
}

INLINE vec masked(vec v, counts mask)
{
    return (vec)((counts)v & mask);
}

INLINE vec scaled(vec v, vec re, vec im)
{
    return fma_(times_j(v), im, v * re);
}

/* 1 for I and the sign for Q. Built from constants, since a compiler would build any other pair anew for each vector.
 */
INLINE vec signs_for(float sign)
{
    return sign < 0 ? pairs(1, -1) : pairs(1, 1);
}

/* x * y, with y's parts times these signs. */
INLINE vec product(vec x, vec y, vec signs)
{
    const counts even = pairs(1, 0) != 0;
    const vec re = masked(y, even), im = masked(y * signs, ~even);
    return scaled(x, re + swap(re), im + swap(im));
}

/* Each sample's power, in both of its floats. */
INLINE vec powers(vec v)
{
    return v * v + swap(v * v);
}

/* Each sample's place in a vector, in both of its floats. */
INLINE vec places(void)
{
    vec v = {0};
    for (int j = 0; j < WIDTH; j++)
        v[j] = (float)(j / 2);
    return v;
}

static double energy(const float *x, int from, int to)
{
    vec sums[4] = {0};
    int n = from;
    for (; n + 4 * LANES <= to; n += 4 * LANES) {
        UNROLL
        for (int t = 0; t < 4; t++) {
            const vec v = get(x + 2 * n, t * LANES, 4 * LANES);
            sums[t] = fma_(v, v, sums[t]);
        }
    }
    for (; n < to; n += LANES)
        sums[0] += get(x, n, to) * get(x, n, to);
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

static void multiply(const float *x, const float *y, float sign, int count, float *out)
{
    for (int n = 0; n < count; n += LANES)
        put(out, n, count, product(get(x, n, count), get(y, n, count), signs_for(sign)));
}

static void add_product(const float *x, const float *y, float scale, int count, float *out)
{
    for (int n = 0; n < count; n += LANES)
        put(out, n, count,
            fma_(product(get(x, n, count), get(y, n, count), splat(1)), splat(scale), get(out, n, count)));
}

static void add_scaled(const float *x, float sign, float re, float im, int from, int to, float *out)
{
    for (int n = from; n < to; n += LANES)
        put(out, n, to, get(out, n, to) + scaled(get(x, n, to) * signs_for(sign), splat(re), splat(im)));
}

/* The turn from vector to vector is kept in doubles, so that it does not drift. */
static void rotate(float *x, int count, double phase, double step)
{
    vec within_re = {0}, within_im = {0};
    const double step_re = __builtin_cos(step), step_im = __builtin_sin(step);
    double stride_re = 1, stride_im = 0;
    for (int j = 0; j < WIDTH; j += 2) {
        within_re[j] = within_re[j + 1] = (float)stride_re;
        within_im[j] = within_im[j + 1] = (float)stride_im;
        const double next = stride_re * step_re - stride_im * step_im;
        stride_im = stride_re * step_im + stride_im * step_re;
        stride_re = next;
    }
    double re = __builtin_cos(phase), im = __builtin_sin(phase);
    for (int n = 0; n < count; n += LANES) {
        put(x, n, count, scaled(scaled(get(x, n, count), within_re, within_im), splat((float)re), splat((float)im)));
        const double next = re * stride_re - im * stride_im;
        im = re * stride_im + im * stride_re;
        re = next;
    }
}

static double divide(const float *x, const float *y, float floor, int count, float *out)
{
    vec passed = {0};
    for (int n = 0; n < count; n += LANES) {
        const vec gain = get(y, n, count), scale = 1 / (powers(gain) + floor);
        put(out, n, count, product(get(x, n, count), gain, signs_for(-1)) * scale);
        passed += masked(gain * gain * scale, places() < (float)(count - n));
    }
    return total(passed);
}

static void polynomial(const float *terms, int count, float *out)
{
    vec c[TERMS], place = places();
    for (int k = 0; k < TERMS; k++)
        c[k] = pairs(terms[2 * k], terms[2 * k + 1]);
    for (int n = 0; n < count; n += LANES, place += LANES) {
        const vec t = fma_(place, splat(2.0f / (float)count), splat(-1));
        put(out, n, count, fma_(t, fma_(t, fma_(t, fma_(t, c[4], c[3]), c[2]), c[1]), c[0]));
    }
}

static void sum_stretches(const float *x, const float *y, int count, float *sums)
{
    for (int first = 0; first < count; first += STRETCH, sums += 4) {
        vec re = {0}, im = {0}, known = {0}, error = {0};
        for (int n = first; n < first + STRETCH && n < count; n += LANES) {
            const vec a = get(x, n, count), b = get(y, n, count);
            re = fma_(a, b, re);
            im = fma_(a, times_j(b), im);
            known = fma_(b, b, known);
            error = fma_(a - b, a - b, error);
        }
        sums[0] = total(re);
        sums[1] = total(im);
        sums[2] = total(known);
        sums[3] = total(error);
    }
}

static void quantise(float *x, int from, int to, float step, float offset, float limit)
{
    const vec per_step = splat(step > 0 ? 1 / step : 0);
    for (int n = from; n < to; n += LANES) {
        const vec v = clamp(get(x, n, to), splat(-limit), splat(limit)), steps = (v - offset) * per_step;
        /* Adding 2^23, with the number's own sign, pushes the fraction out of a float. */
        const vec large = (vec)(((counts)steps & INT32_MIN) | (counts)splat(0x1p23f));
        put(x, n, to, step > 0 ? ((steps + large) - large) * step + offset : v);
    }
}

/* Copies `count` samples from `first` on, with zeros for those outside the signal's. */
static void take_window(const float *x, int samples, int first, int count, float *window)
{
    const int start = first >= 0 ? 0 : -first < count ? -first : count;
    const int end = samples - first >= count ? count : samples - first > start ? samples - first : start;
    memset(window, 0, 8 * (size_t)start);
    if (end > start)
        memcpy(window + 2 * start, x + 2 * (first + start), 8 * (size_t)(end - start));
    memset(window + 2 * end, 0, 8 * (size_t)(count - end));
}

static void correlate_signals(const float *x, int x_samples, int shift, const float *y, int y_samples, int lags,
                              float *sums)
{
    float window[2 * (CHUNK + lags)], part[2 * lags];
    vec reference[CHUNK / LANES];
    memset(sums, 0, sizeof part);
    for (int first = 0; first < y_samples; first += CHUNK) {
        const int count = y_samples - first < CHUNK ? (y_samples - first + LANES - 1) / LANES * LANES : CHUNK;
        take_window(x, x_samples, first + shift, count + lags, window);
        take_window(y, y_samples, first, count, (float *)reference);
        correlate((const char *)window, 0, 1, (const char *)reference, count, lags, (char *)part, 0);
        for (int j = 0; j < 2 * lags; j++)
            sums[j] += part[j];
    }
}

/* Directly, which beats a transform for the few dozen taps that a modem has, and passes over those that are zero. */
static void convolve_signal(const float *x, int x_samples, int shift, const float *taps, int tap_count, int adds,
                            int from, int to, float *out)
{
    float window[2 * (CHUNK + tap_count)];
    int used[tap_count], used_count = 0;
    for (int l = 0; l < tap_count; l++)
        if (taps[2 * l] != 0 || taps[2 * l + 1] != 0)
            used[used_count++] = l;
    for (int first = from; first < to; first += CHUNK) {
        const int count = to - first < CHUNK ? (to - first + SUMS * LANES - 1) / (SUMS * LANES) * SUMS * LANES : CHUNK;
        take_window(x, x_samples, first + shift + 1 - tap_count, count + tap_count, window);
        for (int n = 0; n < count; n += SUMS * LANES) {
            struct split sums[SUMS];
            UNROLL
            for (int t = 0; t < SUMS; t++)
                sums[t] = (struct split){splat(0), splat(0)};
            for (int k = 0; k < used_count; k++) {
                const float *in = window + 2 * (n + tap_count - 1 - used[k]);
                const vec re = splat(taps[2 * used[k]]), im = splat(taps[2 * used[k] + 1]);
                UNROLL
                for (int t = 0; t < SUMS; t++) {
                    const vec v = load_once((const char *)(in + t * WIDTH));
                    sums[t] = (struct split){fma_(v, re, sums[t].re), fma_(v, im, sums[t].im)};
                }
            }
            UNROLL
            for (int t = 0; t < SUMS; t++) {
                const int at = first + n + t * LANES;
                const vec v = sums[t].re + times_j(sums[t].im);
                if (at < to)
                    put(out, at, to, adds ? get(out, at, to) + v : v);
            }
        }
    }
}

/* The same for arrays of real numbers that are padded to whole vectors. */
INLINE vec get_reals(const float *x)
{
    return get(x, 0, LANES);
}

INLINE void put_reals(float *x, vec v)
{
    put(x, 0, LANES, v);
}

/* Decimation in frequency splits the transform into those of fourier.h. Block b has the bins that end in b reversed. */
static int strongest_bin(const float *x, int samples, const float *twiddles, int size, float *work)
{
    float *re = work, *im = work + size;
    for (int n = 0; n < size; n += WIDTH) {
        float padded[2 * WIDTH];
        const float *in = n + WIDTH <= samples ? x + 2 * n : padded;
        if (in == padded)
            take_window(x, samples, n, WIDTH, padded);
        const struct split parts = load_parts((const char *)in);
        put_reals(re + n, parts.re);
        put_reals(im + n, parts.im);
    }
    for (int half = size / 2; half >= TW_POINTS; half /= 2) {
        for (int first = 0; first < size; first += 2 * half) {
            for (int k = 0, a = first, b = first + half; k < half; k += WIDTH, a += WIDTH, b += WIDTH) {
                const struct split u = {get_reals(re + a), get_reals(im + a)};
                const struct split v = {get_reals(re + b), get_reals(im + b)};
                const struct split gap = turned((struct split){u.re - v.re, u.im - v.im},
                                                get_reals(twiddles + half + k), get_reals(twiddles + size + half + k));
                put_reals(re + a, u.re + v.re);
                put_reals(im + a, u.im + v.im);
                put_reals(re + b, gap.re);
                put_reals(im + b, gap.im);
            }
        }
    }
    const int blocks = size / TW_POINTS;
    float highest = 0;
    int best = 0;
    for (int block = 0; block < blocks; block++) {
        struct points in, bins;
        memcpy(in.re, re + block * TW_POINTS, sizeof in.re);
        memcpy(in.im, im + block * TW_POINTS, sizeof in.im);
        transform(in.re, in.im, bins.re, bins.im);
        int reversed = 0;
        for (int bit = 1; bit < blocks; bit *= 2)
            reversed = 2 * reversed + ((block & bit) != 0);
        for (int v = 0; v < VECTORS; v++) {
            const vec power = fma_(bins.re[v], bins.re[v], bins.im[v] * bins.im[v]);
            for (int j = 0; j < WIDTH && any_over(power, splat(highest)); j++) {
                if (power[j] > highest) {
                    highest = power[j];
                    best = (v * WIDTH + j) * blocks + reversed;
                }
            }
        }
    }
    work[0] = highest;
    return best;
}
