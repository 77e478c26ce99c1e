/*
 * The search, acquisition and tracking state machine. It searches the band, locks on a candidate,
 * replays the signal from its start, and drops the lock when the signal ends or is replaced.
 * It follows either one signal, or all that it finds in the residual of the others.
 */
#ifndef NVX_SIGNAL_LOCK_CONTROL_H
#define NVX_SIGNAL_LOCK_CONTROL_H

#include "signal/track.h"

enum { SEARCH_MAX_RANGES = 3 };

struct search_plan {
    struct search_range ranges[SEARCH_MAX_RANGES];
    int range_count;
    bool choose_downmix; /* the input is stereo, of unknown kind */
};

struct lock_control;

/* The history and its periodogram must outlive it. NULL if memory is short. */
struct lock_control *lock_control_create(const struct history *history,
                                         struct periodogram *periodogram,
                                         const struct search_plan *plan, bool all,
                                         struct lock_sink sink);
void lock_control_destroy(struct lock_control *control);

/* To be called as the history grows. */
void lock_control_step(struct lock_control *control);

/* While flushing, as at the end of the input, it does not wait for more samples. */
void lock_control_set_flushing(struct lock_control *control, bool flushing);

/* The tracker of the strongest signal that is present, or NULL. */
const struct tracker *lock_control_tracker(const struct lock_control *control);

#endif
