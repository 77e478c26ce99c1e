#include "process/event_loop.h"

#include "cli/clock.h"
#include "cli/error.h"

#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const double MAX_WAIT_S = 0.5, MAX_STEP_S = 1;

static volatile sig_atomic_t child_exited;

static void note_exit(int signal_number)
{
    (void)signal_number;
    child_exited = true;
}

void event_loop_watch_children(void)
{
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = note_exit, .sa_flags = SA_RESTART}, NULL);
}

void event_loop_add_fd(struct event_loop *loop, int fd, short events)
{
    if (fd >= 0 && loop->count < EVENT_LOOP_MAX_FDS)
        loop->fds[loop->count++] = (struct pollfd){.fd = fd, .events = events};
}

void event_loop_add_timeout(struct event_loop *loop, double seconds)
{
    loop->wait_s = CLAMP(seconds, 0, loop->wait_s);
}

void event_loop_wait(struct event_loop *loop)
{
    poll(loop->fds, loop->count, child_exited ? 0 : (int)ceil(loop->wait_s * 1000));
    loop->child_exited = child_exited;
    if (loop->child_exited)
        child_exited = false;
    memcpy(loop->polled, loop->fds, loop->count * sizeof *loop->fds);
    loop->polled_count = loop->count;
    double monotonic = clock_monotonic();
    if (loop->monotonic > 0)
        loop->now += MIN(monotonic - loop->monotonic, MAX_STEP_S);
    loop->monotonic = monotonic;
    loop->wait_s = MAX_WAIT_S;
    loop->count = 0;
}

bool event_loop_is_quiet(const struct event_loop *loop, int fd)
{
    for (size_t i = 0; i < loop->polled_count; i++)
        if (loop->polled[i].fd == fd)
            return !loop->polled[i].revents;
    return false;
}

void event_loop_note(const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, 0) > 0)
        cli_note("%s", text);
}
