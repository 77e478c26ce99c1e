/*
 * Acquisition: maximum-likelihood estimation of bit timing, clock rate, frequency and shift from
 * the last seconds of a channel. A candidate is accepted only if one timing fits far better than
 * the others, which is not so for noise, carriers or speech.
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
    float timing_margin; /* the score minus the best score at a wrong timing */
};

struct acquire_request {
    double centre_hz;
    double from, until; /* nothing outside these times is examined */
    bool just_appeared; /* a weak signal is then refused, since waiting gives a better lock */
    const struct lock *current_lock; /* a new lock must be clearly better than this; or NULL */

    /* Unless it is NULL, this must accept the pattern and the decoded bits of a lock. */
    bool (*accept)(const void *context, const struct pattern *pattern,
                   const struct bit_window *window);
    const void *context;
};

enum acquire_result {
    ACQUIRE_NOTHING,
    ACQUIRE_CURRENT, /* there is a signal, and request.current_lock fits it */
    ACQUIRE_NEW,     /* only this sets the lock */
};

/* The window is only working space. */
enum acquire_result acquire(struct bit_window *window, const struct channel *channel,
                            const struct acquire_request *request, struct lock *lock);

/* The time at which the locked signal began, not earlier than from (a CUSUM change detector). */
double acquire_onset(struct bit_window *window, const struct channel *channel,
                     const struct lock *lock, double from);

#endif
