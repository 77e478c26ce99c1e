/*
 * Brings records to a crew, one at a time, and keeps each until it is safe. A crew that dies is
 * started again and given what it had not finished with.
 *
 * The stages leave a record in their pipe until they have passed it on or written it to the disk
 * (host/intake.h). So it is safe when the pipe to the filter is empty, and after that the pipe from
 * the filter. A crew that answers each record, as nvx-merge does, is finished with it by its
 * answer.
 */
#ifndef NVX_SERVICE_COURIER_H
#define NVX_SERVICE_COURIER_H

#include "host/crew.h"

enum { COURIER_MOST = 10000 }; /* records that wait; then the oldest give way */

struct courier {
    struct crew crew;
    int out;        /* as for crew_start */
    bool answers;   /* see courier_answered */
    bool may_stall; /* as a terminal may */

    json_t *waiting; /* the first is under way if there is a line */
    json_t *unsafe;  /* taken by a stage that could not write them to the disk */
    struct buffer line;
    size_t written, lost;
    double since;
    int last_tries; /* starts while closing */
    bool closed;
};

void courier_init(struct courier *courier, struct pipeline *pipeline, const char *name,
                  double patience_s, int out);

/* Returns how many messages never arrived. */
size_t courier_free(struct courier *courier);

void courier_add(struct courier *courier, json_t *record);
size_t courier_waiting(const struct courier *courier);

/* The record under way is dealt with. */
void courier_answered(struct courier *courier);

/* While the crew is down: the first record that waits, as a new reference; or NULL. */
json_t *courier_take_back(struct courier *courier);

/* True when the crew has ended unasked. With closing, it is ended once nothing waits. */
bool courier_tend(struct courier *courier, struct turn *turn, bool closing);

#endif
