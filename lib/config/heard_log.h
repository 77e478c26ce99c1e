/*
 * Turns the messages and fragments that pass through a program into entries of the heard log.
 *
 * nvx-filter sees the repeats, and nvx-store may run without it, so both write the log. They give a
 * reception the same fingerprint, and so it is entered once.
 */
#ifndef NVX_CONFIG_HEARD_LOG_H
#define NVX_CONFIG_HEARD_LOG_H

#include "db/state.h"

/* Starts as {state}. */
struct heard_log {
    struct state *state;
    json_t *counts; /* how often each recent fingerprint has come */
};

/* Ignores a record that is not a reception. */
void heard_log_add(struct heard_log *log, json_t *record);
void heard_log_free(struct heard_log *log);

/* Completes the sender of an entry that was logged when no position was known. */
void heard_log_locate(json_t *entry, struct own_position here);

/* As heard_stations, with each sender completed, and one record for those that then agree. */
json_t *heard_log_stations(struct state *state);

#endif
