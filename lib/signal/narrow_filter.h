/*
 * Adaptive selectivity: a steep FIR band-pass filter that passes little more than the two tones.
 * It costs a little sensitivity, so it is switched in only beside a strong neighbour.
 */
#ifndef NVX_SIGNAL_NARROW_FILTER_H
#define NVX_SIGNAL_NARROW_FILTER_H

#include <complex.h>
#include <stdbool.h>

enum {
    NARROW_REACH = 64, /* samples on each side of the one that is filtered */
    NARROW_TAPS = 2 * NARROW_REACH + 1,
    NARROW_MAX_COUNT = 320,
};

/* Start with {0}, and tune it. */
struct narrow_filter {
    float taps[2][NARROW_TAPS]; /* real and imaginary */
    float complex past[NARROW_REACH];
    float inside, outside; /* the mean power on each side of the cutoff */
    bool active;
};

void narrow_filter_tune(struct narrow_filter *filter, double rate, double centre_hz);

/* Filters the next count samples in place. It also reads the NARROW_REACH that follow them. */
void narrow_filter_run(struct narrow_filter *filter, float complex *samples, int count);

#endif
