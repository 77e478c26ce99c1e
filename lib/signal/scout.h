/*
 * Search after interference cancellation. A carrier that moves or is keyed smears over the
 * periodogram and hides the signal from signal/search.h. This visits such places in turn, cancels
 * the carriers in a channel there, and matches the template to the spectrum that is left.
 */
#ifndef NVX_SIGNAL_SCOUT_H
#define NVX_SIGNAL_SCOUT_H

#include "signal/search.h"

struct scout;

/* The history and its periodogram must outlive it. NULL if memory is short. */
struct scout *scout_create(const struct history *history, struct periodogram *periodogram);
void scout_destroy(struct scout *scout);

/* Visits the next place, if one is due. Returns the number of candidates, strongest first. */
int scout_search(struct scout *scout, const struct search_range *ranges, int range_count,
                 struct candidate found[SEARCH_MAX_CANDIDATES]);

#endif
