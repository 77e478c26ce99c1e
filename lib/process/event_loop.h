/* One turn of a loop that must never block: each part does what it can, and says what it awaits. */
#ifndef NVX_PROCESS_EVENT_LOOP_H
#define NVX_PROCESS_EVENT_LOOP_H

#include "base/util.h"

#include <poll.h>
#include <stddef.h>

enum { EVENT_LOOP_MAX_FDS = 96 };

/* Starts as {0}, and its time at 0. */
struct event_loop {
    double now; /* in seconds; it stands still while the machine or the process is suspended */
    double monotonic, wait_s;
    struct pollfd fds[EVENT_LOOP_MAX_FDS];
    size_t count;
};

void event_loop_add_fd(struct event_loop *loop, int fd, short events); /* nothing, for -1 */
void event_loop_add_timeout(struct event_loop *loop, double seconds);

/* Waits for any of that, for a signal, or for a fifth of a second, and begins the next turn. */
void event_loop_wait(struct event_loop *loop);

/* As cli_note, but left unsaid if standard error cannot take it now, as after Ctrl-S. */
void event_loop_note(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
