/* What a receiver's status record means, in words. See nvx-streams(5). */
#ifndef NVX_MONITOR_RECEIVERS_H
#define NVX_MONITOR_RECEIVERS_H

#include "message/record.h"

enum { RECEIVERS_NAME_SIZE = 64 };

struct condition {
    enum { CONDITION_IDLE, CONDITION_GOOD, CONDITION_POOR, CONDITION_FAILED } level;
    const char *lamp, *word;
    bool live; /* the record's readings are current */
};

/*
 * A new array of the receivers' status records, 518 kHz first, for the functions below. Throttled
 * means that nvx-receive stores them only once a minute.
 */
json_t *receivers_among(const json_t *statuses, bool throttled);

struct condition receivers_condition(const json_t *receiver);

/* Returns name: "518", or in full "518 kHz" and any name that it was given. */
char *receivers_name(const json_t *receiver, bool in_full, char name[RECEIVERS_NAME_SIZE]);

/* Appends what is happening and what to do about it, for a newcomer. */
void receivers_advise(const json_t *receiver, struct buffer *advice);

#endif
