/*
 * The queue of one output, with retry. Records are written to a supervised pipeline one at a time,
 * and each is kept until it is acknowledged. After a restart the pipeline is sent the
 * unacknowledged records again.
 *
 * A stage leaves a record in its input pipe until it has dealt with it (cli/pipe_ack_reader.h). So
 * a record is acknowledged when the pipe to the filter is empty, and then the pipe from the filter.
 * nvx-merge acknowledges a message by writing one, and a soft record by reading it.
 */
#ifndef NVX_RECEIVE_OUTPUT_QUEUE_H
#define NVX_RECEIVE_OUTPUT_QUEUE_H

#include "process/supervisor.h"
#include "spool.h"

enum { OUTPUT_QUEUE_MAX = 10000 }; /* records; beyond this the oldest are dropped */

struct output_queue {
    struct supervisor supervisor;
    int out;        /* as for supervisor_start */
    bool answers;   /* see output_queue_confirm */
    bool may_block; /* a terminal may block for any time, which is not a failure */

    json_t *waiting;    /* the first is being written if line is not empty */
    json_t *in_memory;  /* acknowledged by a stage that holds them only in memory */
    struct spool spool; /* a copy of the messages in both lists */
    struct buffer line;
    size_t written, lost;
    double since;
    int last_tries; /* starts while closing */
    bool closed;
};

void output_queue_init(struct output_queue *queue, struct pipeline *pipeline, const char *name,
                       double timeout_s, int out);

/* Keeps a spool file in the state folder from now on, and queues what an earlier run left in it. */
void output_queue_load(struct output_queue *queue, const char *folder);

/* Discards all records. */
void output_queue_clear(struct output_queue *queue);

/* Returns the number of messages that were not delivered. */
size_t output_queue_free(struct output_queue *queue);

void output_queue_add(struct output_queue *queue, json_t *record);
size_t output_queue_length(const struct output_queue *queue);

/* Acknowledges the record that is being written. */
void output_queue_confirm(struct output_queue *queue);

/* While the pipeline is not running: removes the first record. A new reference, or NULL. */
json_t *output_queue_pop(struct output_queue *queue);

/* True if the pipeline has exited unexpectedly. With closing, stops it once the queue is empty. */
bool output_queue_step(struct output_queue *queue, struct event_loop *loop, bool closing);

#endif
