/*
 * Keeps watch on the band: searches it, locks on what it finds, plays that back from where it
 * began, follows it, and lets go when it has gone or another station has taken its place.
 */
#ifndef NVX_SIGNAL_WATCH_H
#define NVX_SIGNAL_WATCH_H

#include "signal/tracker.h"

enum { WATCH_MAX_RANGES = 3 };

struct watch_plan {
    struct search_range ranges[WATCH_MAX_RANGES];
    int range_count;
    bool choose_view; /* the input is stereo, of unknown kind */
};

struct watch_sink {
    void *context;
    void (*found)(void *context, enum view view);
    void (*bits)(void *context, const struct bit_block *block);
    void (*lost)(void *context);
};

struct watch;

/* The history and its band must outlive it. NULL if memory is short. */
struct watch *watch_create(const struct history *history, struct band *band,
                           const struct watch_plan *plan, struct watch_sink sink);
void watch_destroy(struct watch *watch);

/* To be called as the history grows. */
void watch_step(struct watch *watch);

/* While in a hurry, as at the end of the input, it waits for nothing. */
void watch_hurry(struct watch *watch, bool hurry);

/* The tracker while it hears its signal, else NULL. */
const struct tracker *watch_signal(const struct watch *watch);

#endif
