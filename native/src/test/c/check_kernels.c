/*
 * Checks every kernel that this processor runs against the plain formulas, at each length from 0 to 130 and at each
 * misalignment, and that nothing beyond a row is written. It needs no JVM, so it also runs under an emulator.
 */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../main/c/kernel.h"

enum { MAX_ANTENNAS = 5, MAX_SAMPLES = 130, TAPS = 7, LAGS = 6, ROW = 8 * (MAX_SAMPLES + TAPS) + 12, UNTOUCHED = 0x5A };

static char in_memory[MAX_ANTENNAS * ROW + 64], out_memory[MAX_ANTENNAS * ROW + 64];
static char *in, *out;
static long failures;

/* In check_arrays.c. */
long count_wrong_on_arrays(const struct tw_kernel *kernel, int samples);

static float draw(void)
{
    return (float)(drand48() - 0.5);
}

static double complex get(const char *rows, enum tw_format format, int m, int n)
{
    float f[2];
    int16_t s[2];
    memcpy(f, rows + m * ROW + 8 * n, sizeof f);
    memcpy(s, rows + m * ROW + 4 * n, sizeof s);
    return format == TW_SC16 ? (s[0] + I * s[1]) / 32768.0 : f[0] + I * f[1];
}

static void prepare(enum tw_format format, int misalignment)
{
    in = in_memory + misalignment;
    out = out_memory + misalignment * 7 % 64;
    memset(out_memory, UNTOUCHED, sizeof out_memory);
    for (int at = 0; at < MAX_ANTENNAS * ROW; at += 4) {
        const float f = draw();
        const int16_t s[2] = {(int16_t)(draw() * 32768), (int16_t)(draw() * 32768)};
        memcpy(in + at, format == TW_SC16 ? (const void *)s : &f, 4);
    }
}

static void expect(enum tw_format format, int m, int n, double complex wanted)
{
    if (format == TW_SC16)
        wanted = fmax(-1, fmin(1, creal(wanted))) + I * fmax(-1, fmin(1, cimag(wanted)));
    failures += !(cabs(get(out, format, m, n) - wanted) < (format == TW_SC16 ? 5e-5 : 1e-5));
}

static void expect_untouched(enum tw_format format, int m, int samples)
{
    for (int at = samples * (format == TW_SC16 ? 4 : 8); at < ROW; at++)
        failures += out[m * ROW + at] != UNTOUCHED;
}

static void check_apply(const struct tw_kernel *kernel, enum tw_format format, int antennas, int samples)
{
    float w[10 * MAX_ANTENNAS];
    const float *dc = w + 8 * antennas;
    for (int j = 0; j < 10 * antennas; j++)
        w[j] = 2 * draw();
    struct tw_meter meter = {INFINITY, 0, 0};
    kernel->apply(w, in, ROW, out, ROW, antennas, samples, format, &meter);
    for (int m = 0; m < antennas; m++) {
        for (int n = 0; n < samples; n++) {
            double complex x = 0;
            for (int k = 0; k < 4; k += 2)
                for (int j = 0; j < antennas; j++)
                    x += (w[4 * (antennas + m) + k] + I * w[4 * (antennas + m) + k + 1]) *
                         (w[4 * j + k] + I * w[4 * j + k + 1]) *
                         (get(in, format, j, n) - dc[2 * j] - I * dc[2 * j + 1]);
            expect(format, m, n, x);
        }
        expect_untouched(format, m, samples);
    }
}

static void check_apply_dense(const struct tw_kernel *kernel, enum tw_format format, int antennas, int samples)
{
    float w[2 * MAX_ANTENNAS * MAX_ANTENNAS];
    for (int j = 0; j < 2 * antennas * antennas; j++)
        w[j] = 2 * draw();
    struct tw_meter meter = {INFINITY, 0, 0};
    kernel->apply_dense(w, in, ROW, out, ROW, antennas, samples, format, &meter);
    for (int m = 0; m < antennas; m++) {
        for (int n = 0; n < samples; n++) {
            double complex x = 0;
            for (int j = 0; j < antennas; j++)
                x += (w[2 * (m * antennas + j)] + I * w[2 * (m * antennas + j) + 1]) * get(in, format, j, n);
            expect(format, m, n, x);
        }
        expect_untouched(format, m, samples);
    }
}

static void check_convert(const struct tw_kernel *kernel, enum tw_format from, enum tw_format to, int samples)
{
    struct tw_meter meter = {INFINITY, 0, 0};
    kernel->convert(in, ROW, from, out, ROW, to, 2, samples, &meter);
    for (int n = 0; n < samples; n++)
        expect(to, 1, n, get(in, from, 1, n));
    expect_untouched(to, 1, samples);
}

union filters {
    struct tw_pass pass;
    char room[sizeof(struct tw_pass) + MAX_ANTENNAS * sizeof(struct tw_delay)];
};

static void draw_filters(union filters *filters, int taps, int samples, int with_dc)
{
    memset(filters, 0, sizeof *filters);
    filters->pass.tap_count = taps;
    for (int m = 0; m < MAX_ANTENNAS; m++) {
        struct tw_delay *delay = filters->pass.delays + m;
        for (int k = 0; k < taps; k++)
            delay->taps[k] = draw();
        delay->dc[0] = with_dc * draw();
        delay->dc[1] = with_dc * draw();
        delay->first_tap = (samples + m) % (TW_HISTORY + 2 - taps);
    }
}

/* Against the three passes that it stands for, over a block that opens the stream and one that closes it. */
static void check_apply_deskewed(const struct tw_kernel *kernel, enum tw_format format, int antennas, int taps,
                                 int samples)
{
    static char work[MAX_ANTENNAS * 8 * 1152] __attribute__((aligned(64))), passes[3][MAX_ANTENNAS * ROW];
    static union filters inward[2], outward[2];
    float w[10 * MAX_ANTENNAS] = {0};
    for (int j = 0; j < 8 * antennas; j++)
        w[j] = draw();
    draw_filters(inward, taps, samples, 1);
    draw_filters(outward, taps, samples + 5, 0);
    struct tw_meter meter = {INFINITY, 0, 0};
    for (int block = 0; block < 2; block++) {
        inward->pass.skipped = block == 0 ? samples / 8 : 0;
        const int products = inward->pass.samples = samples - inward->pass.skipped + 3 * block;
        outward->pass.skipped = block == 0 ? products / 8 : 0;
        const int outputs = outward->pass.samples = products - outward->pass.skipped + 4 * block;
        inward[1] = inward[0];
        outward[1] = outward[0];
        kernel->delay(&inward[1].pass, in, ROW, format, samples, passes[0], ROW, TW_CF32, antennas, NULL);
        kernel->apply(w, passes[0], ROW, passes[1], ROW, antennas, products, TW_CF32, &meter);
        kernel->delay(&outward[1].pass, passes[1], ROW, TW_CF32, products, passes[2], ROW, TW_CF32, antennas, NULL);
        kernel->apply_deskewed(&inward->pass, w, &outward->pass, in, ROW, samples, out, ROW, antennas, format, work,
                               &meter);
        for (int m = 0; m < antennas; m++) {
            for (int n = 0; n < outputs; n++)
                expect(format, m, n, get(passes[2], TW_CF32, m, n));
            expect_untouched(format, m, outputs);
        }
    }
}

/* Two blocks of the same samples, of which the first opens the stream and the second closes it. */
static void check_delay(const struct tw_kernel *kernel, enum tw_format from, enum tw_format to, int taps, int samples)
{
    static union filters filters;
    draw_filters(&filters, taps, samples, 1);
    const struct tw_delay *delays = filters.pass.delays;
    struct tw_meter meter = {INFINITY, 0, 0};
    for (int block = 0; block < 2; block++) {
        const int skipped = block == 0 ? samples / 8 : 0, outputs = block == 0 ? samples - skipped : samples + TAPS;
        filters.pass = (struct tw_pass){taps, skipped, outputs};
        kernel->delay(&filters.pass, in, ROW, from, samples, out, ROW, to, 2,
                      to == TW_CF32 && block == samples % 2 ? NULL : &meter);
        for (int m = 0; m < 2; m++) {
            const double complex dc = delays[m].dc[0] + I * delays[m].dc[1];
            for (int n = 0; n < outputs; n++) {
                double complex x = -dc;
                for (int k = 0; k < taps; k++) {
                    const int at = block * samples + skipped + n + delays[m].first_tap + k - TW_HISTORY;
                    x += delays[m].taps[k] * (at < 0 ? 0 : at >= 2 * samples ? dc : get(in, from, m, at % samples));
                }
                expect(to, m, n, x);
            }
            expect_untouched(to, m, outputs);
        }
    }
}

static void check_correlate(const struct tw_kernel *kernel, int samples)
{
    kernel->correlate(in, ROW, MAX_ANTENNAS, in + ROW, samples, LAGS, out, ROW);
    for (int m = 0; m < MAX_ANTENNAS; m++) {
        for (int lag = 0; lag < LAGS; lag++) {
            double complex x = 0;
            for (int n = 0; n < samples; n++)
                x += get(in, TW_CF32, m, n + lag) * conj(get(in, TW_CF32, 1, n));
            expect(TW_CF32, m, lag, x);
        }
        expect_untouched(TW_CF32, m, LAGS);
    }
}

static void check_combine(const struct tw_kernel *kernel, int antennas, int samples)
{
    float w[2 * MAX_ANTENNAS];
    for (int j = 0; j < 2 * antennas; j++)
        w[j] = 2 * draw();
    struct tw_meter meter = {INFINITY, 0, 0};
    kernel->combine(w, in, ROW, out, antennas, samples, &meter);
    for (int n = 0; n < samples; n++) {
        double complex x = 0;
        for (int m = 0; m < antennas; m++)
            x += (w[2 * m] - I * w[2 * m + 1]) * get(in, TW_CF32, m, n);
        expect(TW_CF32, 0, n, x);
    }
    expect_untouched(TW_CF32, 0, samples);
}

static void check_convolve(const struct tw_kernel *kernel, enum tw_format format, int antennas, int samples)
{
    static float spectra[MAX_ANTENNAS * (MAX_ANTENNAS * 2 * TW_POINTS + 2)] __attribute__((aligned(64)));
    float taps[MAX_ANTENNAS * MAX_ANTENNAS * 2 * TAPS];
    float *dc = spectra + antennas * antennas * 2 * TW_POINTS;
    for (int j = 0; j < antennas * antennas * 2 * TAPS; j++)
        taps[j] = draw();
    for (int j = 0; j < 2 * antennas; j++)
        dc[j] = draw() / 4;
    struct tw_meter meter = {INFINITY, 0, 0};
    kernel->prepare(taps, TAPS, antennas, spectra);
    kernel->convolve(spectra, TAPS, in, ROW, out, ROW, antennas, samples, format, &meter);
    for (int m = 0; m < antennas; m++) {
        for (int n = 0; n < samples; n++) {
            double complex x = 0;
            const float *tap = taps + m * antennas * 2 * TAPS;
            for (int j = 0; j < antennas; j++)
                for (int l = 0; l < TAPS; l++, tap += 2)
                    x += (tap[0] + I * tap[1]) * (get(in, format, j, n + TAPS - 1 - l) - dc[2 * j] - I * dc[2 * j + 1]);
            expect(format, m, n, x);
        }
        expect_untouched(format, m, samples);
    }
}

int main(void)
{
    for (const struct tw_kernel *const *kernel = tw_kernels; *kernel; kernel++) {
        if (!(*kernel)->is_supported()) {
            printf("%s: skipped, this processor lacks it\n", (*kernel)->name);
            continue;
        }
        const long before = failures;
        srand48(1);
        for (int samples = 0; samples <= MAX_SAMPLES; samples++) {
            for (enum tw_format format = TW_CF32; format <= TW_SC16; format++) {
                for (int antennas = 1; antennas <= MAX_ANTENNAS; antennas++) {
                    prepare(format, (samples + 13 * antennas) % 64);
                    check_apply(*kernel, format, antennas, samples);
                    check_apply_dense(*kernel, format, antennas, samples);
                    check_convolve(*kernel, format, antennas, samples);
                    prepare(format, samples % 64);
                    check_apply_deskewed(*kernel, format, antennas, (int[]){1, 7, 10, 24}[(samples + antennas) % 4],
                                         samples);
                }
                for (enum tw_format to = TW_CF32; to <= TW_SC16; to++) {
                    prepare(format, samples % 64);
                    check_convert(*kernel, format, to, samples);
                    for (int taps = 1; taps <= TW_DELAY_TAPS; taps += taps == 1 ? 9 : 14) {
                        prepare(format, samples % 64);
                        check_delay(*kernel, format, to, taps, samples);
                    }
                }
            }

            prepare(TW_CF32, samples % 64);
            check_correlate(*kernel, samples);
            failures += count_wrong_on_arrays(*kernel, samples);
            prepare(TW_CF32, samples % 64);
            check_combine(*kernel, 1 + samples % MAX_ANTENNAS, samples);
        }
        printf("%s: %ld wrong values\n", (*kernel)->name, failures - before);
    }
    return failures != 0;
}
