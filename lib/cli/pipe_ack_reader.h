/*
 * Input that stays in its pipe until it has been dealt with. So a program that is killed takes no
 * record with it, and the writer can tell what has arrived (cli/pipe_ack_writer.h).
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

/* As input_open. Only standard input is treated with this care. */
void ack_reader_open(struct ack_reader *ack_reader, int count, char *const *paths);
void ack_reader_close(struct ack_reader *ack_reader);

/* Waits for more input, but no longer than so long; negative is for ever. False at the end. */
bool ack_reader_wait(struct ack_reader *ack_reader, double seconds);

/* Takes out of the pipe what ack_reader_wait brought. */
void ack_reader_acknowledge(struct ack_reader *ack_reader);

/*
 * Tells the writer that what is released from now on is held only in memory
 * (ack_writer_is_volatile). The sign is a lock on the pipe itself, so it can be given when no disk
 * works.
 */
void ack_reader_set_volatile(bool unsafe);

#endif
