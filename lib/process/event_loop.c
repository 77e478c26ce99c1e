#include "process/event_loop.h"

#include "cli/clock.h"
#include "cli/error.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static const double MAX_WAIT_S = 0.2, MAX_STEP_S = 1;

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
    poll(loop->fds, loop->count, (int)ceil(loop->wait_s * 1000));
    double monotonic = clock_monotonic();
    if (loop->monotonic > 0)
        loop->now += MIN(monotonic - loop->monotonic, MAX_STEP_S);
    loop->monotonic = monotonic;
    loop->wait_s = MAX_WAIT_S;
    loop->count = 0;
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
