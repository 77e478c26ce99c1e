/* The records that wait for the printer. Any program may add to it; one nvx-print takes from it. */
#ifndef NVX_DB_PRINT_QUEUE_H
#define NVX_DB_PRINT_QUEUE_H

#include "db/state.h"

enum { PRINT_QUEUE_MAX = 100000 }; /* a record is dropped when this many newer ones were added */

/* A message that message_read has passed, or a fragment. It is on the disk when this is true. */
bool print_queue_add(struct state *state, const json_t *record);

/* How many records wait. */
long long print_queue_length(struct state *state);

struct print_queue_entry {
    long long key;
    json_t *record;          /* a new reference */
    int rank;                /* the lowest prints first */
    bool after_interruption; /* some record was left part printed */
};

/* The next to print: by rank, then by age. Passes over the keys in an array. */
bool print_queue_next(struct state *state, const json_t *skipped, struct print_queue_entry *entry);

/* Notes that this record, and no other, is part printed. */
bool print_queue_begin(struct state *state, long long key);

/* Takes the keys in an array off the queue. */
bool print_queue_remove(struct state *state, const json_t *keys);

#endif
