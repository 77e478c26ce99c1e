/*
 * The latest status record of each part, for programs that are not on its pipe. "khz" and "name"
 * identify an instance of a part. A fault is active until its owner clears it.
 */
#ifndef NVX_DB_STATUS_H
#define NVX_DB_STATUS_H

#include "base/buffer.h"
#include "db/state.h"

enum { STATUS_MAX_RECORDS = 256 }; /* the oldest are deleted first, faults last */

/* Appends the name of the instance, as in "490 kHz aft". */
void status_label(const json_t *status, struct buffer *label);

/* Cheap enough for every second: only a change of "fault" waits for the disk. */
bool status_put(struct state *state, const json_t *record);

/* records_status and status_put together. Clearing a fault that is not active writes nothing. */
bool status_set_fault(struct state *state, const char *part, const char *name, double khz,
                      const char *detail);

/* Like status_put, but writes nothing if the same fault, or lack of one, is already saved. */
bool status_ensure(struct state *state, const json_t *record);

/* Removes every record of a part, as when receivers start again. */
bool status_forget(struct state *state, const char *part);

/*
 * A new array of the records, by part, khz and name; NULL on failure. Each that was put since the
 * machine started has "age_s", which shows whether a receiver has stopped.
 */
json_t *status_list(struct state *state, bool only_faults);

#endif
