/* One turn of a loop that must never block: each part does what it can, and says what it awaits. */
#ifndef NVX_PROCESS_EVENT_LOOP_H
#define NVX_PROCESS_EVENT_LOOP_H

#include "base/util.h"

#include <poll.h>
#include <stddef.h>

enum { TURN_MAX_FDS = 96 };

/* Starts as {0}, and its time at 0. */
struct turn {
    double now; /* in seconds; it stands still while the machine or the process is suspended */
    double steady, wait_s;
    struct pollfd fds[TURN_MAX_FDS];
    size_t count;
};

void turn_await(struct turn *turn, int fd, short events); /* nothing, for -1 */
void turn_await_time(struct turn *turn, double seconds);

/* Waits for any of that, for a signal, or for a fifth of a second, and begins the next turn. */
void turn_next(struct turn *turn);

/* As cli_note, but left unsaid if standard error cannot take it now, as after Ctrl-S. */
void turn_note(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
