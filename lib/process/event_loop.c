#include "process/event_loop.h"

#include "cli/clock.h"
#include "cli/error.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static const double LONGEST_WAIT_S = 0.2, LONGEST_TURN_S = 1;

void turn_await(struct turn *turn, int fd, short events)
{
    if (fd >= 0 && turn->count < TURN_MAX_FDS)
        turn->fds[turn->count++] = (struct pollfd){.fd = fd, .events = events};
}

void turn_await_time(struct turn *turn, double seconds)
{
    turn->wait_s = CLAMP(seconds, 0, turn->wait_s);
}

void turn_next(struct turn *turn)
{
    poll(turn->fds, turn->count, (int)ceil(turn->wait_s * 1000));
    double steady = clock_monotonic();
    if (turn->steady > 0)
        turn->now += MIN(steady - turn->steady, LONGEST_TURN_S);
    turn->steady = steady;
    turn->wait_s = LONGEST_WAIT_S;
    turn->count = 0;
}

void turn_note(const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, 0) > 0)
        cli_note("%s", text);
}
