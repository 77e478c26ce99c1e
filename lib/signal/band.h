/*
 * The power spectrum of the last seconds, from Hann windows that overlap by half. A frame is
 * transformed only when it is asked for, so this costs nothing while a signal is held.
 */
#ifndef NVX_SIGNAL_BAND_H
#define NVX_SIGNAL_BAND_H

#include "signal/history.h"

enum { BAND_FRAMES = 16 }; /* the most that are averaged: 2.3 to 3 s */

struct band;

/* The history must outlive it. NULL if memory is short. */
struct band *band_create(const struct history *history);
void band_destroy(struct band *band);

double band_bin_hz(const struct band *band); /* 2.7 to 3.5 */
int band_top_bin(const struct band *band);   /* bins run from minus this to this */

/* The mean over the newest frames. A full-scale tone gives 1, and bins outside the band 0. */
void band_power(struct band *band, int frames, enum view view, int first_bin, int count,
                float *power);

#endif
