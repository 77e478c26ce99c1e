/*
 * Writes records to standard output, and learns when the reader has taken each: one that lies in a
 * pipe is not yet delivered. Into anything but a pipe, written is delivered.
 */
#ifndef NVX_HOST_HANDOVER_H
#define NVX_HOST_HANDOVER_H

#include <jansson.h>
#include <stdbool.h>

struct handover {
    bool is_pipe;
    long long written;
    json_t *waiting; /* for each record that wants a receipt: [the record, where it ends] */
};

void handover_init(struct handover *handover);
void handover_free(struct handover *handover);

void handover_write(struct handover *handover, json_t *record, bool wants_receipt);

/* Waits until the reader has taken all, or has gone, but no longer than so long. */
void handover_wait(const struct handover *handover, double seconds);

/* The next record that wanted a receipt and was taken, as a new reference; or NULL. */
json_t *handover_next_receipt(struct handover *handover);

/* How many receipts are still to come. */
size_t handover_waiting(const struct handover *handover);

/* Whether the reader of a pipe has called intake_set_unsafe. Either end will do. */
bool handover_is_unsafe(int fd);

/* Sleeps so long, unless standard output loses its reader first: then it is true. */
bool handover_reader_leaves(double seconds);

#endif
