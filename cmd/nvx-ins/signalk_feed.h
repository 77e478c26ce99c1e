/* The Signal K deltas for messages, and for the notes and regions that show them on a chart. */
#ifndef NVX_INS_SIGNALK_FEED_H
#define NVX_INS_SIGNALK_FEED_H

#include "db/state.h"
#include "message/message.h"

/* Start with {state, json_object(), json_object()}, and free both objects at the end. */
struct feed {
    struct state *state;
    json_t *unsent;  /* paths and their values, in order */
    json_t *charted; /* for each message on the chart: its identity, time and paths */
    double check_at;
};

/* A message that is cancelled or expired is removed from the chart. */
void feed_add(struct feed *feed, const struct message *message);

/* Appends the next delta. False if there is none. */
bool feed_next(struct feed *feed, struct buffer *line);

#endif
