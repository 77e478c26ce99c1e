/* The loops of nvx-store. "now" is as in db/archive.h, and advances with the clock. */
#ifndef NVX_STORE_LOOP_H
#define NVX_STORE_LOOP_H

#include "cli/pipe_ack_reader.h"
#include "db/heard.h"
#include "db/listing.h"

enum { STORE_BACKLOG = 1000 }; /* messages that wait in memory for the disk to come back */

/* Stores each message and then passes it on, to the end of the input. */
void store_add(struct ack_reader *ack_reader, struct state *state, double now);

void store_list(struct state *state, const struct listing *listing);
void store_heard(struct state *state, const struct heard_query *query);
void store_stations(struct state *state);

/* Writes messages as they are stored, until the reader of standard output exits. */
void store_follow(struct state *state, const struct listing *listing, bool from_start);

#endif
