#include "rigctl.h"

#include "base/number.h"
#include "base/util.h"
#include "cli/clock.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { TIMEOUT_S = 5, LINE_SIZE = 64 };

void rig_close(struct rig *rig)
{
    if (rig->fd >= 0)
        close(rig->fd);
    rig->fd = -1;
}

/* Closes the connection, or a late answer would be taken for the answer to the next command. */
PRINTF_LIKE(2, 3) static bool fail(struct rig *rig, const char *format, ...)
{
    char cause[120];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    snprintf(rig->error, sizeof rig->error, "rigctld at %s:%d: %s", rig->address.host,
             rig->address.port, cause);
    rig_close(rig);
    return false;
}

static bool wait_for(struct rig *rig, short event, double deadline)
{
    for (double left; (left = deadline - clock_monotonic()) > 0;)
        if (poll(&(struct pollfd){.fd = rig->fd, .events = event}, 1, (int)(left * 1000) + 1) > 0)
            return true;
    return fail(rig, "no answer in %d s", TIMEOUT_S);
}

static bool connect_rig(struct rig *rig, double deadline)
{
    const char *why;
    rig->fd = net_connect(&rig->address, SOCK_STREAM, NULL, &why);
    if (rig->fd < 0)
        return fail(rig, "%s", why);
    if (!wait_for(rig, POLLOUT, deadline))
        return false;
    int error = net_error(rig->fd);
    return !error || fail(rig, "%s", strerror(error));
}

static bool read_answer(struct rig *rig, double deadline, char answer[LINE_SIZE])
{
    for (size_t length = 0; length < LINE_SIZE - 1;) {
        if (!wait_for(rig, POLLIN, deadline))
            return false;
        ssize_t count = read(rig->fd, answer + length, LINE_SIZE - 1 - length);
        if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
            return fail(rig, "%s", count == 0 ? "the connection was closed" : strerror(errno));
        length += (size_t)MAX(count, 0);
        if (memchr(answer, '\n', length)) {
            answer[length] = '\0';
            answer[strcspn(answer, "\r\n")] = '\0';
            return true;
        }
    }
    return fail(rig, "the answer is not in rigctld's protocol");
}

static bool transact(struct rig *rig, const char *command, char answer[LINE_SIZE])
{
    double deadline = clock_monotonic() + TIMEOUT_S;
    if (rig->fd < 0 && !connect_rig(rig, deadline))
        return false;
    if (send(rig->fd, command, strlen(command), MSG_NOSIGNAL) < 0)
        return fail(rig, "%s", strerror(errno));
    return read_answer(rig, deadline, answer);
}

static bool refused(struct rig *rig, const char *what, const char *answer)
{
    long long code;
    if (strncmp(answer, "RPRT ", 5) != 0 || !number_parse_integer(answer + 5, &code))
        return fail(rig, "the answer is not in rigctld's protocol");
    return fail(rig, "the radio refused to %s (Hamlib error %lld)", what, code);
}

bool rig_read_dial(struct rig *rig, double *khz)
{
    char answer[LINE_SIZE] = "";
    double hz;
    if (!transact(rig, "f\n", answer))
        return false;
    /* Hamlib's RIG_ENAVAIL and RIG_ENIMPL. */
    if (strcmp(answer, "RPRT -11") == 0 || strcmp(answer, "RPRT -4") == 0)
        hz = NAN;
    else if (!number_parse_real(answer, &hz) || hz < 0)
        return refused(rig, "report its frequency", answer);
    *khz = hz / 1000;
    return true;
}

static bool command_ok(struct rig *rig, const char *command, const char *what)
{
    char answer[LINE_SIZE] = "";
    return transact(rig, command, answer) &&
           (strcmp(answer, "RPRT 0") == 0 || refused(rig, what, answer));
}

bool rig_set_dial(struct rig *rig, double khz)
{
    char command[LINE_SIZE];
    snprintf(command, sizeof command, "F %.0f\n", khz * 1000);
    return command_ok(rig, command, "set the frequency");
}

bool rig_set_mode(struct rig *rig, const char *mode)
{
    char command[LINE_SIZE];
    snprintf(command, sizeof command, "M %s -1\n", mode);
    return command_ok(rig, command, "set the mode");
}
