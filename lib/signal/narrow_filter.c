#include "signal/narrow_filter.h"

#include "signal/lowpass.h"
#include "signal/simd.h"

enum { PROBE_STEP = 16 }; /* one sample in so many is enough to measure the power */

/* The transition band is then about 40 Hz wide, so the tones at 85 Hz and their peaks pass. */
static const double CUTOFF_HZ = 130, STOP_DB = 55;
/* Power ratios, tuned with the neighbour case of tests/channel/sweep. White noise gives 1. */
static const float SWITCH_IN = 2.5f, SWITCH_OUT = 1.5f;

void narrow_filter_tune(struct narrow_filter *filter, double rate, double centre_hz)
{
    float lowpass[NARROW_TAPS];
    lowpass_design(lowpass, NARROW_TAPS, CUTOFF_HZ / rate, STOP_DB);
    lowpass_shift(lowpass, NARROW_TAPS, centre_hz / rate, 1, filter->taps[0], filter->taps[1]);
}

HOT static float complex convolve(const struct narrow_filter *filter, const float *real,
                                  const float *imaginary)
{
    float r = 0, i = 0;
#pragma omp simd reduction(+ : r, i)
    for (int n = 0; n < NARROW_TAPS; n++) {
        r += filter->taps[0][n] * real[n] - filter->taps[1][n] * imaginary[n];
        i += filter->taps[0][n] * imaginary[n] + filter->taps[1][n] * real[n];
    }
    return complex_of(r, i);
}

void narrow_filter_run(struct narrow_filter *filter, float complex *samples, int count)
{
    float real[NARROW_MAX_COUNT + NARROW_TAPS], imaginary[NARROW_MAX_COUNT + NARROW_TAPS];
    for (int n = 0; n < NARROW_REACH; n++) {
        real[n] = crealf(filter->past[n]);
        imaginary[n] = cimagf(filter->past[n]);
    }
    for (int n = 0; n < count + NARROW_REACH; n++) {
        real[NARROW_REACH + n] = crealf(samples[n]);
        imaginary[NARROW_REACH + n] = cimagf(samples[n]);
    }
    memcpy(filter->past, samples + count - NARROW_REACH, sizeof filter->past);

    float inside = 1e-30f, outside = 1e-30f;
    for (int n = 0; n < count; n += PROBE_STEP) {
        float complex passed = convolve(filter, real + n, imaginary + n);
        inside += power_of(passed);
        outside += power_of(samples[n] - passed);
    }
    /* Shares of the total, so that a crash or a step in the level is soon forgotten. */
    filter->inside += (inside / (inside + outside) - filter->inside) / 4;
    filter->outside += (outside / (inside + outside) - filter->outside) / 4;
    filter->active = filter->outside > (filter->active ? SWITCH_OUT : SWITCH_IN) * filter->inside;
    for (int n = 0; n < count && filter->active; n++)
        samples[n] = convolve(filter, real + n, imaginary + n);
}
