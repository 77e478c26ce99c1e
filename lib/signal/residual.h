/* The residual spectrum: the periodogram of the band after the known signals are subtracted. */
#ifndef NVX_SIGNAL_RESIDUAL_H
#define NVX_SIGNAL_RESIDUAL_H

#include "signal/track.h"

/* Chosen: a second signal must be readable, so it needs no more frames to show. */
enum { RESIDUAL_FRAMES = PERIODOGRAM_FRAMES / 2 };

struct residual;

/* The history must outlive it. NULL if memory is short. */
struct residual *residual_create(const struct history *history);
void residual_destroy(struct residual *residual);

/* The periodogram of the seconds before a time, without the signals of these tracks. */
struct periodogram *residual_periodogram(struct residual *residual, const struct tracks *tracks,
                                         double until);

#endif
