/* Every operation, for the instruction set whose file includes this one. */
#include "vectors.h"

#include "split.h"

#include "convolution.h"
#include "correlation.h"
#include "delay.h"
#include "dense.h"
#include "deskewed.h"
#include "matrix.h"

#include "arrays.h"

#define KERNEL(name)                                                                                                   \
    {                                                                                                                  \
        name, is_supported, apply, apply_dense, combine, convert, delay, apply_deskewed, correlate, project, prepare,  \
            convolve, run_on_arrays                                                                                    \
    }
