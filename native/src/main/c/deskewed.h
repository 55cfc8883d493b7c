/* One matrix in its two factors between two of delay.h's filters, in one pass that stays in the cache. */

/* x = left·right·y in place, for TILE phases of a tile. */
INLINE void mix_phases(const float *restrict weights, struct stretch *restrict rows, int antennas, size_t place)
{
    struct split z[TILE][2] = {0};
    for (int m = 0; m < antennas; m++, weights += 4) {
        UNROLL
        for (int t = 0; t < TILE; t++) {
            const float *y = rows[m].parts + place + place_of(t);
            const vec re = load_once(y), im = load_once(y + PHASE_FLOATS);
            UNROLL
            for (int r = 0; r < 2; r++)
                z[t][r] = plus_product(z[t][r], weights + 2 * r, (struct split){re, im});
        }
    }
    for (int m = 0; m < antennas; m++, weights += 4) {
        UNROLL
        for (int t = 0; t < TILE; t++) {
            const struct split first = turned(z[t][0], splat(weights[0]), splat(weights[1]));
            const struct split x = plus_product(first, weights + 2, z[t][1]);
            float *to = rows[m].parts + place + place_of(t);
            store((char *)to, x.re, TW_CF32, LANES);
            store((char *)(to + PHASE_FLOATS), x.im, TW_CF32, LANES);
        }
    }
}

/* The history of the outward filter becomes the samples before `end`. */
static void keep_history(const struct stretch *products, int end, struct tw_delay *delay)
{
    char floats[8 * MARGIN_SAMPLES];
    for (int n = 0; n < TW_HISTORY; n += TILE_SAMPLES) {
        struct tile tile;
        UNROLL
        for (int j = 0; j < 2 * PHASES; j++)
            tile.parts[j] = load_once(products->parts + place_of(end - TW_HISTORY + n + j / 2) + j % 2 * PHASE_FLOATS);
        store_tile(floats + 8 * n, tile, TW_CF32);
    }
    memcpy(delay->history, floats, sizeof delay->history);
}

static void apply_deskewed(struct tw_pass *inward, const float *weights, struct tw_pass *outward, const char *in,
                           ptrdiff_t in_row, int in_samples, char *out, ptrdiff_t out_row, int antennas,
                           enum tw_format format, void *work, struct tw_meter *meter)
{
    enum { HISTORY_START = MARGIN_SAMPLES - TW_HISTORY };
    struct gauge gauge = gauge_for(meter, format);
    struct stretch inputs, *products = work;
    const int end = outward->skipped + outward->samples;
    for (int n = 0; n < end; n += STRETCH_SAMPLES) {
        const int run = least(STRETCH_SAMPLES, end - n);
        /* The outward filter runs on into the silence after a slot's last product. */
        const int made = n < inward->samples ? least(run, inward->samples - n) : 0;
        for (int m = 0; m < antennas; m++) {
            const struct stream history = {.delay = outward->delays + m};
            take(&history, -TW_HISTORY, TW_HISTORY, products[m].parts + place_of(HISTORY_START));
            const struct stream stream = {inward->delays + m, in + m * in_row, format, in_samples};
            take_inputs(&stream, inward->tap_count, inward->skipped + n, made, &inputs);
            filter_to_stretch(stream.delay, inward->tap_count, inputs.parts,
                              products[m].parts + place_of(MARGIN_SAMPLES), made);
        }
        for (int k = 0; k < made; k += TILE_SAMPLES)
            for (int phase = 0; phase < PHASES; phase += TILE)
                mix_phases(weights, products, antennas, place_of(MARGIN_SAMPLES + k + phase));
        const int skipped = n < outward->skipped ? outward->skipped - n : 0;
        for (int m = 0; m < antennas; m++) {
            struct tw_delay *delay = outward->delays + m;
            for (int k = MARGIN_SAMPLES + made; k < MARGIN_SAMPLES + run; k++)
                products[m].parts[place_of(k)] = products[m].parts[place_of(k) + PHASE_FLOATS] = 0;
            filter_to_row(delay, outward->tap_count, products + m, HISTORY_START + delay->first_tap + skipped,
                          out + m * out_row + (n + skipped - outward->skipped) * sample_bytes(format), format,
                          run - skipped, &gauge);
            keep_history(products + m, MARGIN_SAMPLES + run, delay);
        }
    }
    for (int m = 0; m < antennas; m++)
        move_on(&(struct stream){inward->delays + m, in + m * in_row, format, in_samples});
    report(&gauge, meter);
}
