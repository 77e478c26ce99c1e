#include "signal/fir.h"

#include "signal/simd.h"

/* So many outputs stay in vector registers, and share each load of a tap. */
enum { LANES = 32, ROW = FIR_BLOCK + FIR_MAX_TAPS };
#define EACH_LANE(n) _Pragma("GCC unroll 8") for (int n = 0; n < LANES; n++) /* NOLINT */

/* Each phase of the input is a row, so that the samples under one tap lie side by side. */
HOT static void add_lanes(const struct fir *fir, const float *rows, float complex weight,
                          float *restrict real, float *restrict imaginary)
{
    float r[LANES], i[LANES];
    EACH_LANE (n)
        r[n] = i[n] = 0;
    for (int phase = 0; phase < fir->factor; phase++, rows += ROW) {
        const float *in = rows;
        for (int tap = phase; tap < fir->count; tap += fir->factor, in++) {
            EACH_LANE (n) {
                r[n] += fir->real[tap] * in[n];
                i[n] += fir->imaginary[tap] * in[n];
            }
        }
    }
    EACH_LANE (n) {
        real[n] += crealf(weight) * r[n] - cimagf(weight) * i[n];
        imaginary[n] += crealf(weight) * i[n] + cimagf(weight) * r[n];
    }
}

void fir_add(const struct fir *fir, const float *samples, float complex weight, float *real,
             float *imaginary)
{
    float rows[FIR_MAX_FACTOR * ROW];
    int factor = fir->factor, length = FIR_BLOCK + (fir->count - 1) / factor;
    for (int phase = 0; factor > 1 && phase < factor; phase++)
#pragma GCC unroll 4
        for (int n = 0; n < length; n++)
            rows[phase * ROW + n] = samples[n * factor + phase];
    for (int n = 0; n < FIR_BLOCK; n += LANES)
        add_lanes(fir, (factor > 1 ? rows : samples) + n, weight, real + n, imaginary + n);
}
