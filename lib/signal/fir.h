/* A polyphase FIR filter with complex taps, for one block of output at a time. */
#ifndef NVX_SIGNAL_FIR_H
#define NVX_SIGNAL_FIR_H

#include <complex.h>

enum { FIR_BLOCK = 64, FIR_MAX_TAPS = 64, FIR_MAX_FACTOR = 16 };

struct fir {
    int count, factor; /* of taps, and of decimation */
    float real[FIR_MAX_TAPS], imaginary[FIR_MAX_TAPS];
};

/*
 * Filters real samples, and adds the result times weight to FIR_BLOCK outputs. It reads up to
 * FIR_BLOCK * factor + count samples. Complex input takes two calls, with the weights 1 and I.
 */
void fir_add(const struct fir *fir, const float *samples, float complex weight, float *real,
             float *imaginary);

#endif
