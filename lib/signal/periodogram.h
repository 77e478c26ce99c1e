/*
 * Welch's averaged periodogram of the last seconds: Hann windows that overlap by half. A frame is
 * transformed only on request, so this costs little while a signal is being tracked.
 */
#ifndef NVX_SIGNAL_PERIODOGRAM_H
#define NVX_SIGNAL_PERIODOGRAM_H

#include "signal/history.h"

enum {
    PERIODOGRAM_FRAMES = 16,     /* the most that are averaged: 2.5 to 3.2 s at a stride of 1 */
    PERIODOGRAM_MAX_BINS = 3200, /* the whole band, and 500 Hz more on each side */
};

/* Above BAND_EDGE_HZ the decimator lets aliases in, but a mistuned signal can still be found. */
enum { PERIODOGRAM_TOP_HZ = 3650 };

struct periodogram;

/* The history must outlive it. NULL if memory is short. */
struct periodogram *periodogram_create(const struct history *history);
void periodogram_destroy(struct periodogram *periodogram);

double periodogram_bin_hz(const struct periodogram *periodogram); /* 2.7 to 3.4 */

/* Bins run from minus this to this. */
int periodogram_top_bin(const struct periodogram *periodogram);

/*
 * Uses one frame in so many. The mean is as exact and costs less, but covers a longer time. A burst
 * of noise would then hide signals for long, so all are used while the level is not steady.
 */
void periodogram_set_stride(struct periodogram *periodogram, int stride);

/* The mean over the newest frames. A full-scale tone gives 1, and bins outside the band 0. */
void periodogram_power(struct periodogram *periodogram, int frames, enum downmix downmix,
                       int first_bin, int count, float *power);

#endif
