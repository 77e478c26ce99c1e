/*
 * The latest status record of each part, for programs that are not on its pipe. Instances of a part
 * are told apart by "khz" and "name". A fault stands until its owner clears it.
 */
#ifndef NVX_DB_STATUS_H
#define NVX_DB_STATUS_H

#include "base/buffer.h"
#include "db/state.h"

enum { STATUS_MAX_RECORDS = 256 }; /* beyond it the stalest go, and faults last */

/* A new status record. The name may be NULL, and khz 0. A NULL detail means no fault. */
json_t *status_record(const char *part, const char *name, double khz, const char *detail);

/* Appends whose status it is, as in "490 kHz aft". */
void status_label(const json_t *status, struct buffer *label);

/* Cheap enough for every second: only a change of "fault" waits for the disk. */
bool status_put(struct state *state, const json_t *record);

/* Those two in one. Clearing a fault that does not stand writes nothing. */
bool status_set_fault(struct state *state, const char *part, const char *name, double khz,
                      const char *detail);

/* Removes every record of a part, as when receivers start afresh. */
bool status_forget(struct state *state, const char *part);

/*
 * A new array of the records, by part, khz and name; NULL on failure. Each that was put since the
 * machine started has "age_s", which tells a live receiver from one that has stopped.
 */
json_t *status_list(struct state *state, bool only_faults);

#endif
