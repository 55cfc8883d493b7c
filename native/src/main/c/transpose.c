/* Between a row for each antenna and a file's order. It only moves bytes, so one version serves every processor. */
#include <string.h>

#include "kernel.h"

/* So that both sides of a square stay in the first-level cache. */
#define SIDE 32

typedef uint64_t pair __attribute__((vector_size(16)));

static inline __attribute__((always_inline)) void move_cells(const char *in, ptrdiff_t in_row, char *out,
                                                             ptrdiff_t out_row, int rows, int columns, size_t bytes)
{
    for (int r = 0; r < rows; r++)
        for (int c = 0; c < columns; c++)
            memcpy(out + c * out_row + r * bytes, in + r * in_row + c * bytes, bytes);
}

/* Cells of eight bytes, two rows and two columns at a time. */
static inline void move_pairs(const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row, int rows, int columns)
{
    for (int r = 0; r < rows; r += 2) {
        for (int c = 0; c < columns; c += 2) {
            pair upper, lower;
            memcpy(&upper, in + r * in_row + 8 * c, sizeof upper);
            memcpy(&lower, in + (r + 1) * in_row + 8 * c, sizeof lower);
            const pair left = {upper[0], lower[0]}, right = {upper[1], lower[1]};
            memcpy(out + c * out_row + 8 * r, &left, sizeof left);
            memcpy(out + (c + 1) * out_row + 8 * r, &right, sizeof right);
        }
    }
}

void transpose_cells(const char *in, ptrdiff_t in_row, char *out, ptrdiff_t out_row, int rows, int columns,
                     int cell_bytes)
{
    /* A file of one antenna is a row already. */
    if ((columns == 1 && in_row == cell_bytes) || (rows == 1 && out_row == cell_bytes)) {
        memcpy(out, in, (size_t)rows * columns * cell_bytes);
        return;
    }
    for (int r = 0; r < rows; r += SIDE) {
        for (int c = 0; c < columns; c += SIDE) {
            const int height = rows - r < SIDE ? rows - r : SIDE, width = columns - c < SIDE ? columns - c : SIDE;
            const char *from = in + r * in_row + (ptrdiff_t)c * cell_bytes;
            char *to = out + c * out_row + (ptrdiff_t)r * cell_bytes;
            /* A recorder's queue was last read by another core, and waiting for each line of it doubled the time. */
            for (int ahead = 2 * SIDE; c + 3 * SIDE <= columns && ahead < 3 * SIDE; ahead++)
                __builtin_prefetch(to + ahead * out_row, 1);
            if (cell_bytes == 4)
                move_cells(from, in_row, to, out_row, height, width, 4);
            else if (height % 2 == 0 && width % 2 == 0)
                move_pairs(from, in_row, to, out_row, height, width);
            else
                move_cells(from, in_row, to, out_row, height, width, 8);
        }
    }
}
