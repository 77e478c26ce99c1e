/*
 * A poll(2) event loop. In each iteration every module does its work without blocking, and
 * registers the descriptors and timeouts that it waits for.
 */
#ifndef NVX_PROCESS_EVENT_LOOP_H
#define NVX_PROCESS_EVENT_LOOP_H

#include "base/util.h"

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>

enum { EVENT_LOOP_MAX_FDS = 96 };

/* Starts as {0}, and its time at 0. */
struct event_loop {
    double now; /* seconds; stops while the machine or the process is suspended */
    double monotonic, wait_s;
    bool child_exited; /* since the previous iteration */
    struct pollfd fds[EVENT_LOOP_MAX_FDS], polled[EVENT_LOOP_MAX_FDS];
    size_t count, polled_count;
};

void event_loop_add_fd(struct event_loop *loop, int fd, short events); /* ignores -1 */
void event_loop_add_timeout(struct event_loop *loop, double seconds);

/* From now on, the exit of a child ends event_loop_wait and sets child_exited. */
void event_loop_watch_children(void);

/* Waits for a registered event or a signal, for at most 0.5 s, and clears the registrations. */
void event_loop_wait(struct event_loop *loop);

/* Whether the last wait included this descriptor, and found nothing for it. */
bool event_loop_is_quiet(const struct event_loop *loop, int fd);

/* Like cli_note, but drops the text if standard error would block, as after Ctrl-S. */
void event_loop_note(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
