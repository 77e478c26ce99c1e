/*
 * Brings records to a supervised pipeline, one at a time, and keeps each until it is safe. A
 * pipeline that dies is started again and given what it had not finished with.
 *
 * The stages leave a record in their pipe until they have passed it on or written it to the disk
 * (cli/pipe_ack_reader.h). So it is safe when the pipe to the filter is empty, and after that the
 * pipe from the filter. For nvx-merge, which answers each record, it is safe when the answer has
 * come.
 */
#ifndef NVX_RECEIVE_OUTPUT_QUEUE_H
#define NVX_RECEIVE_OUTPUT_QUEUE_H

#include "process/supervisor.h"

enum { DELIVERY_MOST = 10000 }; /* records that wait; then the oldest give way */

struct delivery {
    struct supervisor supervisor;
    int out;        /* as for supervisor_start */
    bool answers;   /* see delivery_answered */
    bool may_stall; /* as a terminal may */

    json_t *waiting; /* the first is under way if there is a line */
    json_t *unsafe;  /* taken by a stage that could not write them to the disk */
    struct buffer line;
    size_t written, lost;
    double since;
    int last_tries; /* starts while closing */
    bool closed;
};

void delivery_init(struct delivery *delivery, struct pipeline *pipeline, const char *name,
                   double patience_s, int out);

/* Returns how many messages never arrived. */
size_t delivery_free(struct delivery *delivery);

void delivery_add(struct delivery *delivery, json_t *record);
size_t delivery_waiting(const struct delivery *delivery);

/* The record under way is dealt with. */
void delivery_answered(struct delivery *delivery);

/* While the pipeline is down: the first record that waits, as a new reference; or NULL. */
json_t *delivery_take_back(struct delivery *delivery);

/* True when the pipeline has ended unasked. With closing, it is ended once nothing waits. */
bool delivery_tend(struct delivery *delivery, struct turn *turn, bool closing);

#endif
