/*
 * The writer's side of the pipe acknowledgement, nvx-pipe-ack(7). A record that is still in the
 * pipe is not yet delivered. If standard output is not a pipe, a written record counts as
 * delivered.
 */
#ifndef NVX_CLI_PIPE_ACK_WRITER_H
#define NVX_CLI_PIPE_ACK_WRITER_H

#include <jansson.h>
#include <stdbool.h>

struct ack_writer {
    long long written;
    json_t *waiting; /* for each record that awaits acknowledgement: [the record, where it ends] */
};

void ack_writer_init(struct ack_writer *ack_writer);
void ack_writer_free(struct ack_writer *ack_writer);

void ack_writer_write(struct ack_writer *ack_writer, json_t *record, bool wants_ack);

/* Waits until the reader has taken all, or has gone, up to a timeout. True if it has taken all. */
bool ack_writer_wait(double seconds);

/* The next acknowledged record that was written with wants_ack: a new reference, or NULL. */
json_t *ack_writer_next_acknowledged(struct ack_writer *ack_writer);

/* How many acknowledgements are still to come. */
size_t ack_writer_waiting(const struct ack_writer *ack_writer);

/* Whether the reader of a pipe has called ack_reader_set_volatile. Either end will do. */
bool ack_writer_is_volatile(int fd);

#endif
