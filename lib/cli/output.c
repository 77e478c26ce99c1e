#include "cli/output.h"

#include "cli/error.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool gathering;
static struct buffer gathered;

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

static void write_now(const void *bytes, size_t length)
{
    if (write_all(STDOUT_FILENO, bytes, length))
        return;
    if (errno == EPIPE)
        exit(cli_status());
    cli_fail("standard output: %s", strerror(errno));
}

void output_write(const void *bytes, size_t length)
{
    if (gathering)
        buffer_add(&gathered, bytes, length);
    else
        write_now(bytes, length);
}

void output_start_buffering(void)
{
    gathering = true;
}

void output_flush(void)
{
    if (gathered.failed)
        cli_fail("out of memory");
    write_now(gathered.bytes, gathered.length);
    buffer_truncate(&gathered, 0);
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
