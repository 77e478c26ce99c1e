/* What a receiver's status record means, in words. See nvx-streams(5). */
#ifndef NVX_VIEW_RECEIVERS_H
#define NVX_VIEW_RECEIVERS_H

#include "message/record.h"
#include "palette.h"

enum { RECEIVERS_NAME_SIZE = 64 };

struct condition {
    enum colour colour;
    const char *lamp, *word;
    bool live; /* the record's figures are of the present */
};

/*
 * A new array of those status records that tell of reception, 518 kHz first, for the functions
 * below. Seldom is for an nvx-receive that nobody watches.
 */
json_t *receivers_among(const json_t *statuses, bool seldom);

struct condition receivers_condition(const json_t *receiver);

/* Returns name: "518", or in full "518 kHz" and any name that it was given. */
char *receivers_name(const json_t *receiver, bool in_full, char name[RECEIVERS_NAME_SIZE]);

/* Appends what is happening and what to do about it, for a newcomer. */
void receivers_advise(const json_t *receiver, struct buffer *advice);

#endif
