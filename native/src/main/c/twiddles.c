#include "twiddles.h"

#include <math.h>

float tw_cosines[TW_POINTS], tw_sines[TW_POINTS];

/* As the library loads, since clang takes no cosine for a constant. In a file of its own, it runs on any processor. */
__attribute__((constructor)) static void fill_twiddles(void)
{
    for (int at = 0; at < TW_POINTS; at++) {
        tw_cosines[at] = (float)cos(ANGLE(at / SIDE, at % SIDE));
        tw_sines[at] = (float)sin(ANGLE(at / SIDE, at % SIDE));
    }
}
