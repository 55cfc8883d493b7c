/* A filter with real taps on each antenna, over a stream that comes block by block. */
#include "phases.h"

/* The length that serves twrelay's own terminals, which gets a loop of its own. */
#define USUAL_TAPS 10

/* One antenna's stream: its history before sample 0, then the block, then its silence. */
struct stream {
    struct tw_delay *delay;
    const char *block;
    enum tw_format format;
    int samples;
};

/* Writes some of a stream as floats. Each part goes in whole vectors, which overlap or run up to one past the end. */
INLINE void gather_format(struct stream in, enum tw_format format, int from, int count, char *to)
{
    const int early = from >= 0 ? 0 : least(count, -from);
    const int end = least(in.samples - from, count);
    for (int n = 0; n < early; n += LANES)
        store(to + 8 * n, load((const char *)in.delay + 8 * (TW_HISTORY + from + n), TW_CF32, LANES), TW_CF32, LANES);
    const ptrdiff_t bytes = sample_bytes(format);
    if (end > early)
        store(to + 8 * early, load(in.block + (from + early) * bytes, format, end - early), TW_CF32, LANES);
    if (end > early + LANES) {
        for (int n = (early + LANES) & -LANES; n + LANES < end; n += LANES)
            store(to + 8 * n, load(in.block + (from + n) * bytes, format, LANES), TW_CF32, LANES);
        store(to + 8 * (end - LANES), load(in.block + (from + end - LANES) * bytes, format, LANES), TW_CF32, LANES);
    }
    for (int n = end > early ? end : early; n < count; n += LANES)
        store(to + 8 * n, pairs(in.delay->dc[0], in.delay->dc[1]), TW_CF32, LANES);
}

static void gather(const struct stream *in, int from, int count, char *to)
{
    if (in->format == TW_SC16)
        gather_format(*in, TW_SC16, from, count, to);
    else
        gather_format(*in, TW_CF32, from, count, to);
}

/* Puts at least `count` samples of a stream into a stretch, in whole tiles. */
static void take(const struct stream *in, int from, int count, float *to)
{
    for (const int end = from + count; from < end; from += TILE_SAMPLES, to += WIDTH) {
        if (from < 0 || from + TILE_SAMPLES > in->samples) {
            char floats[sizeof(struct tile) + sizeof(vec)] __attribute__((aligned(64)));
            gather(in, from, TILE_SAMPLES, floats);
            put_tile(to, load_tile(floats, TW_CF32));
        }
        else if (in->format == TW_SC16) {
            put_tile(to, load_tile(in->block + 4 * (ptrdiff_t)from, TW_SC16));
        }
        else {
            put_tile(to, load_tile(in->block + 8 * (ptrdiff_t)from, TW_CF32));
        }
    }
}

static void move_on(const struct stream *in)
{
    char floats[sizeof in->delay->history + sizeof(vec)];
    gather(in, in->samples - TW_HISTORY, TW_HISTORY, floats);
    memcpy(in->delay->history, floats, sizeof in->delay->history);
}

/* With a length that is known when compiling, each input is loaded once, for all the phases that it serves. */
INLINE void sum_known_taps(const float *taps, int tap_count, const float *const *inputs, struct tile *sums)
{
    UNROLL32
    for (int at = 0; at < tap_count + PHASES - 1; at++) {
        const float *input = inputs[at % PHASES] + at / PHASES;
        const vec y[2] = {load_once(input), load_once(input + PHASE_FLOATS)};
        UNROLL
        for (int j = 0; j < 2 * PHASES; j++)
            if (at - j / 2 >= 0 && at - j / 2 < tap_count)
                sums->parts[j] = fma_(splat(taps[at - j / 2]), y[j % 2], sums->parts[j]);
    }
}

/* The outputs whose first tap meets the samples from `first` on, counted from the tile at `in`. */
INLINE struct tile filter_tile(const struct tw_delay *delay, int tap_count, const float *in, unsigned first)
{
    struct tile sums;
    UNROLL
    for (int j = 0; j < 2 * PHASES; j++)
        sums.parts[j] = splat(-delay->dc[j % 2]);
    const float *const inputs[PHASES] = {in + place_of(first), in + place_of(first + 1), in + place_of(first + 2),
                                         in + place_of(first + 3)};
    if (tap_count == USUAL_TAPS)
        sum_known_taps(delay->taps, USUAL_TAPS, inputs, &sums);
    else if (tap_count == TW_DELAY_TAPS)
        sum_known_taps(delay->taps, TW_DELAY_TAPS, inputs, &sums);
    else
        for (int k = 0; k < tap_count; k++) {
            UNROLL
            for (int j = 0; j < 2 * PHASES; j++)
                sums.parts[j] = fma_(splat(delay->taps[k]),
                                     load_once(in + place_of(first + k + j / 2) + j % 2 * PHASE_FLOATS), sums.parts[j]);
        }
    return sums;
}

static void filter_to_stretch(const struct tw_delay *restrict delay, int tap_count, const float *restrict in,
                              float *restrict out, int samples)
{
    for (int n = 0; n < samples; n += TILE_SAMPLES)
        put_tile(out + n / PHASES, filter_tile(delay, tap_count, in + n / PHASES, 0));
}

INLINE void filter_to_format(const struct tw_delay *restrict delay, int tap_count, const float *restrict in, int first,
                             char *restrict out, enum tw_format format, int samples, struct gauge *restrict gauge)
{
    for (; samples > 0; samples -= TILE_SAMPLES, in += WIDTH, out += TILE_SAMPLES * sample_bytes(format))
        emit_tile(out, filter_tile(delay, tap_count, in, first), format, samples, gauge);
}

static void filter_to_row(const struct tw_delay *delay, int tap_count, const struct stretch *in, int first, char *out,
                          enum tw_format format, int samples, struct gauge *gauge)
{
    if (format == TW_SC16)
        filter_to_format(delay, tap_count, in->parts, first, out, TW_SC16, samples, gauge);
    else if (gauge)
        filter_to_format(delay, tap_count, in->parts, first, out, TW_CF32, samples, gauge);
    else
        filter_to_format(delay, tap_count, in->parts, first, out, TW_CF32, samples, NULL);
}

/* Takes the inputs of this many outputs, from the one at `from` on. */
INLINE void take_inputs(const struct stream *in, int tap_count, int from, int outputs, struct stretch *to)
{
    take(in, from + in->delay->first_tap - TW_HISTORY, outputs + tap_count - 1, to->parts);
}

static void delay(struct tw_pass *pass, const char *in, ptrdiff_t in_row, enum tw_format in_format, int in_samples,
                  char *out, ptrdiff_t out_row, enum tw_format out_format, int antennas, struct tw_meter *meter)
{
    struct gauge gauge = meter ? gauge_for(meter, out_format) : (struct gauge){0};
    struct stretch inputs;
    for (int m = 0; m < antennas; m++) {
        const struct stream stream = {pass->delays + m, in + m * in_row, in_format, in_samples};
        for (int n = 0; n < pass->samples; n += STRETCH_SAMPLES) {
            const int run = least(STRETCH_SAMPLES, pass->samples - n);
            take_inputs(&stream, pass->tap_count, pass->skipped + n, run, &inputs);
            filter_to_row(stream.delay, pass->tap_count, &inputs, 0, out + m * out_row + n * sample_bytes(out_format),
                          out_format, run, meter ? &gauge : NULL);
        }
        move_on(&stream);
    }
    if (meter)
        report(&gauge, meter);
}
