/*
 * Proves a candidate and finds its tuning, from the last seconds of its channel. The proof is a
 * bit clock: one timing must fit far better than the others, which no noise, carrier or voice does.
 */
#ifndef NVX_SIGNAL_ACQUIRE_H
#define NVX_SIGNAL_ACQUIRE_H

#include "signal/bit_window.h"
#include "signal/pattern.h"

struct lock {
    struct sync sync; /* its start lies in the middle of the stretch that was examined */
    struct levels levels;
    enum phase_model phase_model;
    struct pattern pattern;
    double seconds;      /* the length of that stretch */
    float score;         /* against noise, as trellis_score gives it */
    float timing_margin; /* the score less that of the best timing well away from it */
};

struct acquire_request {
    double centre_hz;
    double from;        /* nothing earlier is examined */
    bool just_appeared; /* it has only just come on, so a weak one will be surer if left to wait */
    const struct lock *current_lock; /* the present lock on it, to be clearly beaten; or NULL */
};

/* The window is only working space. */
bool acquire(struct bit_window *window, const struct channel *channel,
             const struct acquire_request *request, struct lock *lock);

/* When the locked signal began, as far back as from. */
double acquire_onset(struct bit_window *window, const struct channel *channel,
                     const struct lock *lock, double from);

#endif
