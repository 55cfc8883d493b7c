/* The twiddles of fourier.h, row by row, which every instruction set shares. */
#include "kernel.h"

#define SIDE 16
#define ANGLE(row, column) (-6.283185307179586 / TW_POINTS * (row) * (column))

extern __attribute__((visibility("hidden"), aligned(64))) float tw_cosines[TW_POINTS], tw_sines[TW_POINTS];
