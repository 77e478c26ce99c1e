/* Loads the stored copies of one message identity, for the test of repeats. */
#ifndef NVX_DB_COPIES_H
#define NVX_DB_COPIES_H

#include "db/state.h"
#include "merge/repeat.h"

enum { COPIES_COMPARED = 16 }; /* from one table; it bounds the work for each message */

/* Starts as {0}, and holds two loads. */
struct copies {
    struct repeat_copy list[2 * COPIES_COMPARED];
    size_t count;
};

/*
 * Adds those nearest in time from a table with the columns key, khz, id, since and record. The
 * port, unless it is NULL, must match too.
 */
void copies_load(struct copies *copies, struct state *state, const char *table, const char *port,
                 const struct message *message);
void copies_free(struct copies *copies);

#endif
