/*
 * The reader's side of the pipe acknowledgement, nvx-pipe-ack(7). Input stays in its pipe until it
 * has been dealt with, so a program that is killed loses no record.
 *
 *     while (ack_reader_wait(&reader, seconds)) {
 *         while (input_take(reader.input, &line))
 *             ...
 *         ack_reader_acknowledge(&reader);
 *     }
 */
#ifndef NVX_CLI_PIPE_ACK_READER_H
#define NVX_CLI_PIPE_ACK_READER_H

#include "cli/input.h"
#include "message/message.h"

struct ack_reader {
    struct input *input;
    int copy_fd; /* feeds the input with a copy of standard input; -1 unless that is a pipe */
    size_t held; /* bytes that were copied, and are still in the pipe */
    double held_since;
    bool is_volatile;
    bool forwards; /* set it if the output is records: see ack_reader_forward */
};

/* As input_open. Only standard input is acknowledged. */
void ack_reader_open(struct ack_reader *ack_reader, int count, char *const *paths);
void ack_reader_close(struct ack_reader *ack_reader);

/* The descriptor to poll before ack_reader_wait; -1 at the end, and while input is held back. */
int ack_reader_fd(const struct ack_reader *ack_reader);

/* Waits for more input, up to a timeout; a negative one is none. False at the end. */
bool ack_reader_wait(struct ack_reader *ack_reader, double seconds);

/* Removes from the pipe what ack_reader_wait has copied. */
void ack_reader_acknowledge(struct ack_reader *ack_reader);

/*
 * Tells the writer that what is acknowledged from now on is held only in memory
 * (ack_writer_is_volatile). The signal is a lock on the pipe itself, so it can be given when no
 * disk works.
 */
void ack_reader_set_volatile(bool is_volatile);

/*
 * For a sink that delivers in the background. If all that it has read is delivered or on the disk,
 * acknowledges. Otherwise the input is held back for up to hold_s, and after that the
 * acknowledgement is volatile. Call it again while "held" is not 0.
 */
void ack_reader_settle(struct ack_reader *ack_reader, bool delivered, double hold_s);

/* For a filter: acknowledges its input in the way that the next program acknowledges its output. */
void ack_reader_forward(struct ack_reader *ack_reader);

/* Like records_next. Before it waits for input, it acknowledges what it has returned. */
json_t *ack_reader_next_record(struct ack_reader *ack_reader, struct message *message);

#endif
