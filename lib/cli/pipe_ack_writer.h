/*
 * Writes records to standard output, and learns when the reader has taken each: one that lies in a
 * pipe is not yet delivered. Into anything but a pipe, written is delivered.
 */
#ifndef NVX_CLI_PIPE_ACK_WRITER_H
#define NVX_CLI_PIPE_ACK_WRITER_H

#include <jansson.h>
#include <stdbool.h>

struct ack_writer {
    bool is_pipe;
    long long written;
    json_t *waiting; /* for each record that wants a receipt: [the record, where it ends] */
};

void ack_writer_init(struct ack_writer *ack_writer);
void ack_writer_free(struct ack_writer *ack_writer);

void ack_writer_write(struct ack_writer *ack_writer, json_t *record, bool wants_ack);

/* Waits until the reader has taken all, or has gone, but no longer than so long. */
void ack_writer_wait(const struct ack_writer *ack_writer, double seconds);

/* The next record that wanted a receipt and was taken, as a new reference; or NULL. */
json_t *ack_writer_next_acknowledged(struct ack_writer *ack_writer);

/* How many receipts are still to come. */
size_t ack_writer_waiting(const struct ack_writer *ack_writer);

/* Whether the reader of a pipe has called ack_reader_set_volatile. Either end will do. */
bool ack_writer_is_volatile(int fd);

/* Sleeps so long, unless standard output loses its reader first: then it is true. */
bool ack_writer_wait_for_hangup(double seconds);

#endif
