/*
 * Keeps watch on the band: searches it, locks on what it finds, plays that back from where it
 * began, follows it, and lets go when it has gone or another station has taken its place.
 */
#ifndef NVX_SIGNAL_LOCK_CONTROL_H
#define NVX_SIGNAL_LOCK_CONTROL_H

#include "signal/tracker.h"

enum { WATCH_MAX_RANGES = 3 };

struct search_plan {
    struct search_range ranges[WATCH_MAX_RANGES];
    int range_count;
    bool choose_downmix; /* the input is stereo, of unknown kind */
};

struct lock_sink {
    void *context;
    void (*found)(void *context, enum downmix downmix);
    void (*bits)(void *context, const struct bit_block *block);
    void (*lost)(void *context);
};

struct lock_control;

/* The history and its band must outlive it. NULL if memory is short. */
struct lock_control *lock_control_create(const struct history *history,
                                         struct periodogram *periodogram,
                                         const struct search_plan *plan, struct lock_sink sink);
void lock_control_destroy(struct lock_control *control);

/* To be called as the history grows. */
void lock_control_step(struct lock_control *control);

/* While in a hurry, as at the end of the input, it waits for nothing. */
void lock_control_set_flushing(struct lock_control *control, bool hurry);

/* The tracker while it hears its signal, else NULL. */
const struct tracker *lock_control_tracker(const struct lock_control *control);

#endif
