/*
 * Input that stays in its pipe until it has been dealt with. So a program that is killed takes no
 * record with it, and the writer can tell what has arrived (host/handover.h).
 *
 *     while (intake_wait(&intake, seconds)) {
 *         while (input_take(intake.input, &line))
 *             ...
 *         intake_release(&intake);
 *     }
 */
#ifndef NVX_HOST_INTAKE_H
#define NVX_HOST_INTAKE_H

#include "host/input.h"

struct intake {
    struct input *input;
    int copy_fd; /* feeds the input with a copy of standard input; -1 unless that is a pipe */
    size_t held; /* bytes that were copied, and are still in the pipe */
};

/* As input_open. Only standard input is treated with this care. */
void intake_open(struct intake *intake, int count, char *const *paths);
void intake_close(struct intake *intake);

/* Waits for more input, but no longer than so long; negative is for ever. False at the end. */
bool intake_wait(struct intake *intake, double seconds);

/* Takes out of the pipe what intake_wait brought. */
void intake_release(struct intake *intake);

/*
 * Tells the writer that what is released from now on is held only in memory (handover_is_unsafe).
 * The sign is a lock on the pipe itself, so it can be given when no disk works.
 */
void intake_set_unsafe(bool unsafe);

#endif
