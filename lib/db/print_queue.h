/* The records that wait for the printer. Any program may add to it; one nvx-print takes from it. */
#ifndef NVX_DB_PRINT_QUEUE_H
#define NVX_DB_PRINT_QUEUE_H

#include "db/state.h"

enum { QUEUE_MOST = 100000 }; /* a record is given up once so many have come after it */

/* A message that message_read has passed, or a fragment. It is on the disk when this is true. */
bool queue_add(struct state *state, const json_t *record);

/* How many records wait. */
long long queue_length(struct state *state);

struct queue_entry {
    long long key;
    json_t *record;   /* a new reference */
    int rank;         /* the lowest prints first */
    bool after_break; /* some record was left part printed */
};

/* The next to print: by rank, then by age. Passes over the keys in an array. */
bool queue_next(struct state *state, const json_t *skipped, struct queue_entry *entry);

/* Notes that this record, and no other, is part printed. */
bool queue_begin(struct state *state, long long key);

/* Takes the keys in an array off the queue. */
bool queue_remove(struct state *state, const json_t *keys);

#endif
