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

enum { OUTPUT_QUEUE_MAX = 10000 }; /* records that wait; then the oldest give way */

struct output_queue {
    struct supervisor supervisor;
    int out;        /* as for supervisor_start */
    bool answers;   /* see output_queue_confirm */
    bool may_block; /* as a terminal may */

    json_t *waiting; /* the first is under way if there is a line */
    json_t *unsafe;  /* taken by a stage that could not write them to the disk */
    struct buffer line;
    size_t written, lost;
    double since;
    int last_tries; /* starts while closing */
    bool closed;
};

void output_queue_init(struct output_queue *queue, struct pipeline *pipeline, const char *name,
                       double timeout_s, int out);

/* Returns how many messages never arrived. */
size_t output_queue_free(struct output_queue *queue);

void output_queue_add(struct output_queue *queue, json_t *record);
size_t output_queue_length(const struct output_queue *queue);

/* The record under way is dealt with. */
void output_queue_confirm(struct output_queue *queue);

/* While the pipeline is down: the first record that waits, as a new reference; or NULL. */
json_t *output_queue_pop(struct output_queue *queue);

/* True when the pipeline has ended unasked. With closing, it is ended once nothing waits. */
bool output_queue_step(struct output_queue *queue, struct event_loop *loop, bool closing);

#endif
