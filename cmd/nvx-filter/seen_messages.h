/* The messages that each port has passed, for recognising repeats. */
#ifndef NVX_FILTER_SEEN_MESSAGES_H
#define NVX_FILTER_SEEN_MESSAGES_H

#include "db/copies.h"

enum {
    SEEN_MAX_PER_FREQUENCY = 1000, /* for each port and frequency; the first in is the first out */
    SEEN_MAX_TOTAL = 100000,
};

void seen_messages_load(struct copies *copies, struct state *state, const char *port,
                        const struct message *message);

/* Replaces the copies that this one supersedes. */
bool seen_messages_remember(struct state *state, const char *port, const struct message *message);

#endif
