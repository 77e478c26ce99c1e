/*
 * A poll(2) event loop. In each iteration every module does its work without blocking, and
 * registers the descriptors and timeouts that it waits for.
 */
#ifndef NVX_PROCESS_EVENT_LOOP_H
#define NVX_PROCESS_EVENT_LOOP_H

#include "base/util.h"

#include <poll.h>
#include <stddef.h>

enum { EVENT_LOOP_MAX_FDS = 96 };

/* Starts as {0}, and its time at 0. */
struct event_loop {
    double now; /* seconds; stops while the machine or the process is suspended */
    double monotonic, wait_s;
    struct pollfd fds[EVENT_LOOP_MAX_FDS];
    size_t count;
};

void event_loop_add_fd(struct event_loop *loop, int fd, short events); /* ignores -1 */
void event_loop_add_timeout(struct event_loop *loop, double seconds);

/* Waits for a registered event or a signal, for at most 0.2 s, and clears the registrations. */
void event_loop_wait(struct event_loop *loop);

/* Like cli_note, but drops the text if standard error would block, as after Ctrl-S. */
void event_loop_note(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
