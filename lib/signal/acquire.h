/*
 * Proves a candidate and finds its tuning, from the last seconds of its channel. The proof is a
 * bit clock: one timing must fit far better than the others, which no noise, carrier or voice does.
 */
#ifndef NVX_SIGNAL_ACQUIRE_H
#define NVX_SIGNAL_ACQUIRE_H

#include "signal/window.h"

struct lock {
    struct tuning tuning; /* its start lies in the middle of the stretch that was examined */
    struct levels levels;
    enum wander wander;
    double seconds; /* the length of that stretch */
};

/* Examines the channel after from. The window is only working space. */
bool acquire(struct window *window, const struct channel *channel, double centre_hz, double from,
             struct lock *lock);

/* When the locked signal began, as far back as from. */
double acquire_onset(struct window *window, const struct channel *channel, const struct lock *lock,
                     double from);

#endif
