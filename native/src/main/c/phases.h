/*
 * A stretch of one antenna's stream in polyphase form: sample n lies in the rows of phase n mod 4, at n / 4, with its I
 * and its Q apart. A filter then needs no shuffle, and each vector that it loads serves four vectors of outputs.
 */
#define PHASES 4
#define TILE_SAMPLES (PHASES * WIDTH)
/* Each stretch has its ends to see to, so halving this cost 8%. */
#define STRETCH_SAMPLES 1024
/* Room to each side for a filter's history or its reach. It is a whole number of the widest tiles. */
#define MARGIN_SAMPLES 64
#define PHASE_FLOATS ((STRETCH_SAMPLES + 2 * MARGIN_SAMPLES) / PHASES)

struct __attribute__((aligned(64))) stretch {
    float parts[2 * PHASES * PHASE_FLOATS];
};

_Static_assert(sizeof(struct stretch) == 1152 * 8, "DeskewedMatrix.WORK_SAMPLES has to hold a stretch");

/* The I and then the Q of each phase in turn. */
struct tile {
    vec parts[2 * PHASES];
};

/* Where a sample's I lies in a stretch. Its Q is PHASE_FLOATS later. */
INLINE size_t place_of(unsigned sample)
{
    return sample % PHASES * 2 * PHASE_FLOATS + sample / PHASES;
}

/* From a sample of phase 0 on. */
INLINE void put_tile(float *to, struct tile tile)
{
    UNROLL
    for (int j = 0; j < 2 * PHASES; j++)
        store((char *)(to + j * PHASE_FLOATS), tile.parts[j], TW_CF32, LANES);
}

INLINE struct tile load_tile(const char *from, enum tw_format format)
{
    struct tile tile;
    if (format == TW_CF32) {
        deal(from, 2 * PHASES, tile.parts);
        return tile;
    }
    vec samples[PHASES];
    deal(from, PHASES, samples);
    UNROLL
    for (int p = 0; p < PHASES; p++) {
        const struct split y = from_integers(samples[p]);
        tile.parts[2 * p] = y.re * (1 / SPLIT_SCALE);
        tile.parts[2 * p + 1] = y.im * (1 / SPLIT_SCALE);
    }
    return tile;
}

/* It does not saturate. */
INLINE void store_tile(char *to, struct tile tile, enum tw_format format)
{
    if (format == TW_CF32) {
        collect(tile.parts, 2 * PHASES, to);
        return;
    }
    vec samples[PHASES];
    UNROLL
    for (int p = 0; p < PHASES; p++)
        samples[p] = to_integers((struct split){tile.parts[2 * p], tile.parts[2 * p + 1]}, 1);
    collect(samples, PHASES, to);
}

/* Writes up to a tile's samples. Only floats may go without a gauge. */
INLINE void emit_tile(char *to, struct tile tile, enum tw_format format, int samples, struct gauge *gauge)
{
    vec powers[PHASES];
    UNROLL
    for (int p = 0; p < PHASES; p++)
        powers[p] = fma_(tile.parts[2 * p], tile.parts[2 * p], tile.parts[2 * p + 1] * tile.parts[2 * p + 1]);
    const vec energy = (powers[0] + powers[1]) + (powers[2] + powers[3]);
    if (__builtin_expect(samples < TILE_SAMPLES || (gauge && any_over(energy, gauge->high * gauge->high)), 0)) {
        char floats[sizeof tile];
        store_tile(floats, tile, TW_CF32);
        if (gauge)
            emit_each(floats, TW_CF32, to, format, least(samples, TILE_SAMPLES), gauge);
        else
            memcpy(to, floats, 8 * (size_t)samples);
        return;
    }
    if (gauge)
        gauge->energy[0] += energy;
    store_tile(to, tile, format);
}
