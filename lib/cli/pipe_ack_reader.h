/*
 * The reader's side of the pipe acknowledgement, nvx-pipe-ack(7). Input stays in its pipe until it
 * has been dealt with, so a program that is killed loses no record.
 *
 *     while (ack_reader_wait(&intake, seconds)) {
 *         while (input_take(intake.input, &line))
 *             ...
 *         ack_reader_acknowledge(&intake);
 *     }
 */
#ifndef NVX_CLI_PIPE_ACK_READER_H
#define NVX_CLI_PIPE_ACK_READER_H

#include "cli/input.h"

struct ack_reader {
    struct input *input;
    int copy_fd; /* feeds the input with a copy of standard input; -1 unless that is a pipe */
    size_t held; /* bytes that were copied, and are still in the pipe */
};

/* As input_open. Only standard input is acknowledged. */
void ack_reader_open(struct ack_reader *ack_reader, int count, char *const *paths);
void ack_reader_close(struct ack_reader *ack_reader);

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

#endif
