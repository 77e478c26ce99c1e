#include "cli/output.h"

#include "cli/clock.h"
#include "cli/error.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_PENDING = 1 << 15 }; /* bytes: half of what a pipe holds */
static const double MAX_DELAY_S = 0.2;

static bool buffering;
static struct buffer pending;
static double pending_since;

bool write_all(int fd, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t count = write(fd, (const char *)bytes + done, length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

/* False if the program must end. */
static bool write_pending(void)
{
    bool written = write_all(STDOUT_FILENO, pending.bytes, pending.length);
    if (!written && errno != EPIPE)
        cli_error("standard output: %s", strerror(errno));
    buffer_truncate(&pending, 0);
    return written;
}

static void flush_at_exit(void)
{
    if (!write_pending())
        _exit(cli_status());
}

void output_start_buffering(void)
{
    buffering = buffering || atexit(flush_at_exit) == 0;
}

void output_flush(void)
{
    if (pending.length > 0 && !write_pending())
        exit(cli_status());
}

void output_before_read(int fd)
{
    if (pending.length > 0 && (clock_monotonic() > pending_since + MAX_DELAY_S ||
                               poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, 0) <= 0))
        output_flush();
}

void output_write(const void *bytes, size_t length)
{
    if (buffering && pending.length == 0)
        pending_since = clock_monotonic();
    buffer_add(&pending, bytes, length);
    if (pending.failed)
        cli_fail("out of memory");
    if (!buffering || pending.length >= MAX_PENDING)
        output_flush();
}

void output_printf(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        cli_fail("out of memory");
    output_write(text, (size_t)length);
    free(text);
}

void output_buffer(struct buffer *buffer)
{
    if (buffer->failed)
        cli_fail("out of memory");
    output_write(buffer->bytes, buffer->length);
    buffer_free(buffer);
}
